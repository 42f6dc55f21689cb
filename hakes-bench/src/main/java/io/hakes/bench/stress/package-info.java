/**
 * The {@code soak} and {@code overload} commands, which pass or fail. The first checks that server processes leak
 * nothing under a long load, and the second that they shed excess load and then recover.
 */
@NullMarked
package io.hakes.bench.stress;

import org.jspecify.annotations.NullMarked;
