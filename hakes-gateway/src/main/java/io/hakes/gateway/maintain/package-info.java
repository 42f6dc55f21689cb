/**
 * The jobs (build, train, tune, checkpoint and erase) and the periodic maintenance of collections. Internal.
 *
 * <p>{@link JobLauncher} starts every job. {@link MaintenanceScheduler} starts the automatic ones that
 * {@link MaintenancePolicy} recommends. The algorithms are in the index library, which reaches a collection through
 * {@link DistributedIndex}.
 */
@NullMarked
package io.hakes.gateway.maintain;

import org.jspecify.annotations.NullMarked;
