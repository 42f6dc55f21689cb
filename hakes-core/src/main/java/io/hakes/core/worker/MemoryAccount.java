package io.hakes.core.worker;

import io.hakes.core.member.NodeMemory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts the heap that all the replicas of one process use, in three pools. A replica is small if it is quick enough to
 * reopen that it may be closed when idle, and otherwise large. Each pool is bounded in its own way:
 *
 * <ul>
 *   <li>The indexes of large replicas must stay in memory, so gateways refuse a write that would overfill their pool.
 *   <li>The indexes of small replicas are a cache, from which {@link ReplicaCache} evicts.
 *   <li>Unsaved rows are freed by the next checkpoint. A follower waits for one when their pool is full.
 * </ul>
 *
 * <p>Whatever the last two pools hold beyond their bounds, as when the disk is full, counts against the first. Safe on
 * any thread.
 */
public final class MemoryAccount {
    private static final Logger LOG = LoggerFactory.getLogger(MemoryAccount.class);

    /** The heap that an empty server needs, including room for the garbage collector. */
    private static final long BASE_BYTES = 96 << 20;

    private static final double WARN_ABOVE = 0.8;
    private static final double REARM_BELOW = 0.7;

    private final long limit;
    private final long cacheLimit;
    private final long unsavedLimit;
    private final long scratch;
    private final AtomicLong resident = new AtomicLong();
    private final AtomicLong cached = new AtomicLong();
    private final AtomicLong unsaved = new AtomicLong();
    private final AtomicInteger sharesWithUnsavedRows = new AtomicInteger();
    private final AtomicBoolean warned = new AtomicBoolean();

    /**
     * Divides up a heap. With no {@code limit} given, indexes get three quarters of what an empty server leaves, and at
     * least an eighth of the heap.
     */
    public MemoryAccount(long heap, @Nullable Long limit) {
        this.limit = limit != null ? limit : Math.max(heap / 8, (heap - BASE_BYTES) / 4 * 3);
        cacheLimit = heap / 16;
        unsavedLimit = heap / 8;
        scratch = heap / 5;
    }

    /** One holder's part of the account. The holder is a replica, or a worker's list of collections. */
    final class Share {
        private long ownResident;
        private long ownCached;
        private volatile long ownUnsaved;

        synchronized void set(long residentBytes, long cachedBytes, long unsavedBytes) {
            resident.addAndGet(residentBytes - ownResident);
            cached.addAndGet(cachedBytes - ownCached);
            unsaved.addAndGet(unsavedBytes - ownUnsaved);
            sharesWithUnsavedRows.addAndGet(Long.signum(unsavedBytes) - Long.signum(ownUnsaved));
            ownResident = residentBytes;
            ownCached = cachedBytes;
            ownUnsaved = unsavedBytes;
        }

        /** Releases all but the resident part, which a closed replica needs again when it is reopened. */
        synchronized void keepResident() {
            set(ownResident, 0, 0);
        }

        /** Tells whether unsaved rows fill half of their pool, and this share has at least the average amount. */
        boolean shouldSave() {
            long total = unsaved.get();
            return total > unsavedLimit / 2 && ownUnsaved >= total / Math.max(1, sharesWithUnsavedRows.get());
        }

        /** Tells whether the holder must save before it takes more rows. */
        boolean mustSave() {
            return unsaved.get() > unsavedLimit && shouldSave();
        }
    }

    /** Returns the bytes that count against the limit. */
    public long used() {
        return resident.get() + Math.max(0, cached.get() - cacheLimit) + Math.max(0, unsaved.get() - unsavedLimit);
    }

    public long limit() {
        return limit;
    }

    Share newShare() {
        return new Share();
    }

    NodeMemory describe() {
        return new NodeMemory(used(), limit, scratch);
    }

    /** Tells whether the limit is near, so that the memory of deleted rows is worth an early compaction. */
    boolean isNearLimit() {
        return used() > WARN_ABOVE * limit;
    }

    /** Tells whether small replicas should be closed without waiting for them to be idle. */
    boolean isCacheNearlyFull() {
        return cached.get() > cacheLimit / 4 * 3;
    }

    /** Tells whether a replica should wait for small ones to be closed before it is loaded. */
    boolean isCacheFull() {
        return cached.get() > cacheLimit;
    }

    /** Logs a warning when usage nears the limit. It warns again only after usage has fallen well below it. */
    void warnIfNearLimit() {
        if (isNearLimit() && warned.compareAndSet(false, true)) {
            LOG.warn(
                    "The indexes take {} MB of the {} MB that this node has for them, and writes get 507 at that limit."
                            + " Delete points, add filter groups and shards, or restart it with a larger -Xmx{}",
                    used() >> 20,
                    limit >> 20,
                    NodeMemory.LIMIT_HINT);
        } else if (used() < REARM_BELOW * limit) {
            warned.set(false);
        }
    }
}
