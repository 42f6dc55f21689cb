package io.hakes.gateway.maintain;

import io.hakes.core.collection.ErasureRequest;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogHead;
import io.hakes.gateway.recall.UpkeepProperties;
import io.hakes.gateway.route.CollectionRouter;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import reactor.core.publisher.Mono;

/**
 * Requests erasures periodically, so that deleted data leaves the disks within {@link UpkeepProperties#eraseWithin}
 * even if nobody starts an erase job.
 *
 * <p>A collection that has been written to since its last erasure is due when half of that time has passed. The other
 * half is left for noticing that and for rewriting the files. Every gateway runs this on one periodic task, and the log
 * accepts only one of their requests.
 */
public final class ErasureSchedule {

    private static final Duration MAX_SWEEP_INTERVAL = Duration.ofMinutes(10);

    /** Collections per call. A request makes the workers open the replicas, so idle collections are spread out. */
    private static final int AT_ONCE = 16;

    private final CollectionRouter router;
    private final Duration period;

    private final Deque<String> unvisited = new ArrayDeque<>();
    private long lastSweep = System.nanoTime();

    ErasureSchedule(CollectionRouter router, UpkeepProperties upkeep) {
        this.router = router;
        period = upkeep.eraseWithin().dividedBy(2);
    }

    /** Handles the next few collections of a sweep, and starts a sweep when one is due. Blocks. Not thread-safe. */
    public void requestDue() {
        if (unvisited.isEmpty()
                && System.nanoTime() - lastSweep > Math.min(MAX_SWEEP_INTERVAL.toNanos(), period.toNanos() / 4)) {
            lastSweep = System.nanoTime();
            router.cachedCatalog()
                    .ifPresent(catalog -> unvisited.addAll(catalog.collections().values()));
        }
        for (int left = AT_ONCE; left > 0 && !unvisited.isEmpty(); ) {
            String id = unvisited.remove();
            if (router.cachedHead(id).map(this::isDue).orElse(true)) {
                left--;
                router.withHeadById(
                                id,
                                head -> isDue(head)
                                        ? router.append(LogAppend.erase(head, System.currentTimeMillis()))
                                        : Mono.empty())
                        .onErrorComplete(HakesException.class)
                        .block();
            }
        }
    }

    /** A collection with a build in progress waits for a later sweep: the build may still copy a deleted point. */
    private boolean isDue(LogHead head) {
        ErasureRequest last = head.state().lastErasure();
        return head.sequence() > last.sequence()
                && head.state().pending() == null
                && System.currentTimeMillis() - last.atMillis() >= period.toMillis();
    }
}
