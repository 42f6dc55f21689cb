/**
 * The {@code hard} and {@code scale} commands, which measure the embedded index on hard queries and on a larger data
 * set.
 */
@NullMarked
package io.hakes.bench.embedded;

import org.jspecify.annotations.NullMarked;
