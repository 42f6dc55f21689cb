package io.hakes.refine;

import io.hakes.core.error.ErrorCode;
import io.hakes.index.refine.KeyIndex;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.rows.Snapshot;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * The snapshots that backups are reading. Compaction leaves a snapshot's rows to the garbage collector, so to keep the
 * reference is to keep the rows. Nobody says when a backup is over, as it may die: a snapshot goes once it lies unused.
 */
final class HeldSnapshots {
    /** Longer than a gateway waits for a stalled reader. */
    private static final Duration LEASE = Duration.ofMinutes(3);

    private final VectorTable table;
    private final Map<Long, Held> held = new ConcurrentHashMap<>();

    private record Held(Snapshot<KeyIndex> snapshot, long usedAt) {}

    HeldSnapshots(VectorTable table) {
        this.table = table;
    }

    /** Returns the table as of a write that it has applied, and renews the lease. */
    Snapshot<KeyIndex> at(long sequence) {
        Snapshot<KeyIndex> snapshot = held.get(sequence) instanceof Held found ? found.snapshot() : take(sequence);
        if (held.put(sequence, new Held(snapshot, System.nanoTime())) == null) {
            expireLater(sequence);
        }
        return snapshot;
    }

    private Snapshot<KeyIndex> take(long sequence) {
        Snapshot<KeyIndex> now = table.snapshot();
        if (now.horizon() > sequence) {
            throw ErrorCode.STALE.because("the points as of write " + sequence + " have been compacted away");
        }
        return now.asOf(sequence);
    }

    private void expireLater(long sequence) {
        CompletableFuture.delayedExecutor(LEASE.toSeconds() / 4, TimeUnit.SECONDS)
                .execute(() -> {
                    if (held.computeIfPresent(
                                    sequence,
                                    (_, each) -> System.nanoTime() - each.usedAt() < LEASE.toNanos() ? each : null)
                            != null) {
                        expireLater(sequence);
                    } else {
                        // If a compaction has replaced these rows, only a collection gives their memory and files back.
                        System.gc();
                    }
                });
    }
}
