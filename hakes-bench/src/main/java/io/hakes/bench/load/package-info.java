/**
 * The harness for measuring a server from outside: a load generator, CPU accounting for processes, and rounds in which
 * workloads take turns. It knows nothing of HAKES.
 */
@NullMarked
package io.hakes.bench.load;

import org.jspecify.annotations.NullMarked;
