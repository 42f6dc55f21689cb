/**
 * The entry point of {@code ./hakes bench}. Each command lives in a package below this one, and
 * {@code docs/benchmark.md} describes them all. The commands share two packages: {@code data} makes the data sets, and
 * {@code harness} starts servers, generates load, takes timings and prints tables. Nothing in this module is public
 * API.
 */
@NullMarked
package io.hakes.bench;

import org.jspecify.annotations.NullMarked;
