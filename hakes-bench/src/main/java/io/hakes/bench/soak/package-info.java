/**
 * Trials of real server processes that pass or fail: that a long load leaks nothing, and that too heavy a load is
 * refused and got over.
 */
@NullMarked
package io.hakes.bench.soak;

import org.jspecify.annotations.NullMarked;
