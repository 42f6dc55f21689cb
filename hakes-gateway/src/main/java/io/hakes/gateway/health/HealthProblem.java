package io.hakes.gateway.health;

import org.jspecify.annotations.Nullable;

/**
 * One problem in a {@link HealthReport}.
 *
 * @param kind its kind
 * @param status the status that it gives the whole service
 * @param collection the name of the collection, if it is about just one
 * @param effect a sentence or two on what fails and what still works. It is constant while the problem lasts.
 * @param detail the cause, and what to do
 */
public record HealthProblem(
        ProblemKind kind, HealthStatus status, @Nullable String collection, String effect, String detail) {}
