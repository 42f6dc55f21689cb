/**
 * The refine stage, which is the paper's RefineWorker: it holds one shard of whole points, and ranks candidates
 * exactly. {@code RefineStageTable} answers the calls; the rest of the worker is in {@code io.hakes.core.worker}.
 * {@link io.hakes.refine.Salvage} reads the shards' checkpoints offline. Internal.
 */
@NullMarked
package io.hakes.refine;

import org.jspecify.annotations.NullMarked;
