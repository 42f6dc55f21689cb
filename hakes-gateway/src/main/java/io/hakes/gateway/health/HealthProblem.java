package io.hakes.gateway.health;

import org.jspecify.annotations.Nullable;

/**
 * One thing that is wrong.
 *
 * @param kind its kind
 * @param status what it makes of the service
 * @param collection the name of the collection, if it is about just one
 * @param effect a sentence or two on what fails and what goes on. It stays the same for as long as the problem does.
 * @param detail the cause, and what to do
 */
public record HealthProblem(
        ProblemKind kind, HealthStatus status, @Nullable String collection, String effect, String detail) {}
