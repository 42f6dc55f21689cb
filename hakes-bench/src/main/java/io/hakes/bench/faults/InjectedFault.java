package io.hakes.bench.faults;

import java.time.Duration;

/**
 * A fault that is in place.
 *
 * @param description what was done, to whom
 * @param duration how long the load runs against it
 * @param heal takes it away, and throws if the system has not met it as promised
 */
record InjectedFault(String description, Duration duration, IoAction heal) {}
