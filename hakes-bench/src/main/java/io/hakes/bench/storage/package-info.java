/**
 * {@code ./hakes bench storage}: what a very large collection, many small ones and overwrites cost a server, measured
 * from outside through REST and {@code /proc}.
 */
@NullMarked
package io.hakes.bench.storage;

import org.jspecify.annotations.NullMarked;
