package io.hakes.bench.faults;

import java.time.Duration;

/**
 * A fault that is in place.
 *
 * @param what what was done, to whom
 * @param lasts how long the load runs against it
 * @param heal takes it away, and throws if the system has not met it as promised
 */
record Injury(String what, Duration lasts, Step heal) {}
