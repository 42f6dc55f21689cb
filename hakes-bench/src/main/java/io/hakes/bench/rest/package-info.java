/** {@code ./hakes bench rest}: the cost of a standalone search, its warm-up, and its latency beside a job. */
@NullMarked
package io.hakes.bench.rest;

import org.jspecify.annotations.NullMarked;
