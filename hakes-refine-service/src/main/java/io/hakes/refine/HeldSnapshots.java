package io.hakes.refine;

import io.hakes.core.error.ErrorCode;
import io.hakes.index.refine.KeyIndex;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.segment.Expiry;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the snapshots that backups are reading, so that compaction cannot remove their rows. A backup may die without
 * notice, so each snapshot has a lease, and is released when that expires. A {@link RefineStageTable} owns it. Safe on
 * any thread.
 */
final class HeldSnapshots implements AutoCloseable {

    /** Longer than a gateway waits for a stalled reader. */
    private static final Duration LEASE = Duration.ofMinutes(3);

    private final VectorTable table;
    private final Map<Long, Held> held = new HashMap<>();
    private boolean closed;

    private record Held(Snapshot<KeyIndex> snapshot, long usedAt) {}

    HeldSnapshots(VectorTable table) {
        this.table = table;
    }

    /** Returns the table as of a write that it has applied, and renews the lease. The caller closes the snapshot. */
    Snapshot<KeyIndex> acquire(long sequence) {
        Snapshot<KeyIndex> known = renew(sequence);
        if (known != null) {
            return known;
        }

        Snapshot<KeyIndex> taken = take(sequence);
        hold(sequence, taken);
        return taken;
    }

    @Override
    public synchronized void close() {
        closed = true;
        held.values().forEach(each -> each.snapshot().close());
        held.clear();
    }

    private synchronized @Nullable Snapshot<KeyIndex> renew(long sequence) {
        Held found = held.computeIfPresent(sequence, (_, old) -> new Held(old.snapshot(), System.nanoTime()));
        return found != null && found.snapshot().tryRetain() ? found.snapshot() : null;
    }

    private synchronized void hold(long sequence, Snapshot<KeyIndex> snapshot) {
        if (!closed && !held.containsKey(sequence) && snapshot.tryRetain()) {
            held.put(sequence, new Held(snapshot, System.nanoTime()));
            expireLater(sequence);
        }
    }

    private Snapshot<KeyIndex> take(long sequence) {
        Snapshot<KeyIndex> now = table.acquire();
        if (now.horizon() > sequence) {
            now.close();
            throw ErrorCode.STALE.because("the points as of write " + sequence + " have been compacted away");
        }
        return now.view(sequence, Expiry.NONE);
    }

    private void expireLater(long sequence) {
        CompletableFuture.delayedExecutor(LEASE.toSeconds() / 4, TimeUnit.SECONDS)
                .execute(() -> expire(sequence));
    }

    private synchronized void expire(long sequence) {
        if (held.get(sequence) instanceof Held found) {
            if (System.nanoTime() - found.usedAt() < LEASE.toNanos()) {
                expireLater(sequence);
            } else {
                held.remove(sequence);
                found.snapshot().close();
            }
        }
    }
}
