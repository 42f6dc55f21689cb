/** Prints the results of a benchmark: lines, Markdown tables, and medians with their ranges. */
@NullMarked
package io.hakes.bench.harness.report;

import org.jspecify.annotations.NullMarked;
