/**
 * Tells an operator what fails, what still works, and how much traffic there is. Internal.
 *
 * <p>{@link HealthMonitor} builds the report. It starts from the shards and groups that the collections need, so a
 * missing worker is reported even after the membership has forgotten it. {@link TrafficRecorder} counts the traffic.
 */
@NullMarked
package io.hakes.gateway.health;

import org.jspecify.annotations.NullMarked;
