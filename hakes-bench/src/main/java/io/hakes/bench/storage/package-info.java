/**
 * {@code ./hakes bench storage}: what a very large collection, many small ones and overwrites cost a server, seen from
 * outside through REST and {@code /proc}, and the library's speed beside that of another checkout.
 */
@NullMarked
package io.hakes.bench.storage;

import org.jspecify.annotations.NullMarked;
