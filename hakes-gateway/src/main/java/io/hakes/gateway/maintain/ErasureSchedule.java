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
 * Sees to it that deleted data leaves the disks within {@link UpkeepProperties#eraseWithin} with no job. A collection
 * that has been written to since its last erasure is asked for another when half of that time has passed, which leaves
 * the other half for noticing it and for the rewriting. Every gateway does this, and the log lets only one of them
 * through.
 */
public final class ErasureSchedule {

    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(10);

    /** Each request opens its replicas, so many idle collections are not all asked at once. */
    private static final int AT_ONCE = 16;

    private final CollectionRouter router;
    private final Duration period;

    private final Deque<String> unvisited = new ArrayDeque<>();
    private long lastSweep = System.nanoTime();

    ErasureSchedule(CollectionRouter router, UpkeepProperties upkeep) {
        this.router = router;
        period = upkeep.eraseWithin().dividedBy(2);
    }

    /** Takes the next few collections of a sweep, or starts one if it is time. It blocks, and is for one thread. */
    public void requestDue() {
        if (unvisited.isEmpty()
                && System.nanoTime() - lastSweep > Math.min(LONGEST_PAUSE.toNanos(), period.toNanos() / 4)) {
            lastSweep = System.nanoTime();
            router.knownCatalog()
                    .ifPresent(catalog -> unvisited.addAll(catalog.collections().values()));
        }
        for (int left = AT_ONCE; left > 0 && !unvisited.isEmpty(); ) {
            String id = unvisited.remove();
            if (router.knownHead(id).map(this::isDue).orElse(true)) {
                left--;
                router.writeById(
                                id,
                                head -> isDue(head)
                                        ? router.append(LogAppend.erase(head, System.currentTimeMillis()))
                                        : Mono.empty())
                        .onErrorComplete(HakesException.class)
                        .block();
            }
        }
    }

    /** A build may still copy a deleted point into the log, so its collection waits for the next sweep. */
    private boolean isDue(LogHead head) {
        ErasureRequest last = head.state().lastErasure();
        return head.sequence() > last.sequence()
                && head.state().pending() == null
                && System.currentTimeMillis() - last.atMillis() >= period.toMillis();
    }
}
