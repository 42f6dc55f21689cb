/**
 * Everything that filter and refine workers have in common. Start with {@link io.hakes.core.worker.Worker}.
 *
 * <p>A worker's {@code CollectionTracker} finds its replicas, and its {@code ReplicaCache} opens and closes them. In an
 * open replica, a {@code LogFollower} applies the log to the {@code ReplicaState}, a {@code Checkpointer} saves that,
 * and a {@code LogTrimmer} trims the log. After a gap in the log, a {@code PeerCopier} has the checkpoint replaced by a
 * {@code CheckpointDownload} from a peer. Each stage supplies its own {@link io.hakes.core.worker.StageTable}.
 * Internal.
 */
@NullMarked
package io.hakes.core.worker;

import org.jspecify.annotations.NullMarked;
