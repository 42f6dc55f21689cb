/**
 * What the benchmark commands share. This package has small helpers for arguments, timings and the embedded index. The
 * packages below it print reports, read process counters, generate load and run servers.
 */
@NullMarked
package io.hakes.bench.harness;

import org.jspecify.annotations.NullMarked;
