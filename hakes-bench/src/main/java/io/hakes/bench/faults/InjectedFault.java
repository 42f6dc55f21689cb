package io.hakes.bench.faults;

import java.time.Duration;

/**
 * A fault that is in place.
 *
 * @param description what was done, and to which process or file
 * @param duration how long the load runs before the fault is healed
 * @param heal removes the fault, and throws if the system did not handle it as promised
 */
record InjectedFault(String description, Duration duration, IoAction heal) {}
