/**
 * The framework for long-running work on a collection. The jobs themselves are in {@code maintain}. Internal.
 *
 * <p>A job runs in the {@link JobRunner} of the gateway that accepted it, for as long as that gateway holds its lease.
 * Its record is in the shared {@link JobStore}, so every gateway can see and cancel it.
 */
@NullMarked
package io.hakes.gateway.job;

import org.jspecify.annotations.NullMarked;
