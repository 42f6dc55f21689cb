/**
 * Starts HAKES servers and talks to them. {@link Testbed} runs them as separate processes and keeps their data between
 * runs, and {@link InProcessServer} runs one inside this JVM. {@link CollectionClient} works with either.
 */
@NullMarked
package io.hakes.bench.harness.server;

import org.jspecify.annotations.NullMarked;
