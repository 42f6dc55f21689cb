/** Runs other programs, and reads the CPU time, memory and disk counters of other processes. */
@NullMarked
package io.hakes.bench.harness.process;

import org.jspecify.annotations.NullMarked;
