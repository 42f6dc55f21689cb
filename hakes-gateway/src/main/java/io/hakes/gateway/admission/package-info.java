/**
 * Decides whether there is time and memory for a request before any is spent on it, so that overload results in a 429.
 *
 * <p>{@link AdmissionControl} is the entry point. It limits the number of requests with {@link RequestQueues}, and
 * their memory with {@link MemoryBudget}.
 */
@NullMarked
package io.hakes.gateway.admission;

import org.jspecify.annotations.NullMarked;
