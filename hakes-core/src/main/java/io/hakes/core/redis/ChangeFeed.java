package io.hakes.core.redis;

import io.hakes.core.log.LogListener;
import io.hakes.core.task.PeriodicTask;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.util.retry.Retry;

/**
 * Notifies all nodes of which collections' logs have grown, through one Redis stream. Gateways add to it after their
 * appends, and every node reads it. The append script cannot add to it, since it is in another hash slot.
 *
 * <p>Each entry has the id of the one before it. A reader that finds a break in that chain, or has lost its connection,
 * tells its listener that changes may have been missed.
 */
final class ChangeFeed {
    private static final Logger LOG = LoggerFactory.getLogger(ChangeFeed.class);
    private static final RedisScripts.Script ADD = RedisScripts.Script.named("changes-add");
    private static final RedisScripts.Script LAST = RedisScripts.Script.named("changes-last");
    private static final String KEY = "hakes:changes";

    /** Each entry costs Redis a sync, so a busy gateway batches its changes for this long. */
    private static final Duration BATCH_DELAY = Duration.ofMillis(50);

    private static final Duration READ_TIMEOUT = PeriodicTask.POLL_INTERVAL.multipliedBy(2);
    private static final int ENTRIES_KEPT = 1000;

    private final RedisScripts redis;
    private final Set<String> unpublished = ConcurrentHashMap.newKeySet();
    private final AtomicBoolean publishing = new AtomicBoolean();

    ChangeFeed(RedisScripts redis) {
        this.redis = redis;
    }

    /**
     * Notifies the other nodes of a change: at once if no notification was sent recently, and otherwise in the next
     * batch.
     */
    void publish(String collection) {
        unpublished.add(collection);
        publishIfFree();
    }

    /** Reads the stream on a thread and a connection of its own, until the result is disposed of. */
    Disposable watch(LogListener listener) {
        Subscription subscription = new Subscription(listener);
        PeriodicTask task = new PeriodicTask("changes", PeriodicTask.POLL_INTERVAL, subscription::readUntilFailure);
        task.start();
        return () -> {
            subscription.closed.tryEmitValue(true);
            task.close();
        };
    }

    private void publishIfFree() {
        if (unpublished.isEmpty() || !publishing.compareAndSet(false, true)) {
            return;
        }
        List<String> collections = List.copyOf(unpublished);
        collections.forEach(unpublished::remove);
        Mono.defer(() -> redis.run(ADD, List.of(KEY), List.of(ENTRIES_KEPT, String.join(" ", collections))))
                .retryWhen(Retry.fixedDelay(3, Duration.ofSeconds(1)))
                .doOnError(e -> LOG.debug("A change is left for the other nodes' sweeps to find", e))
                .onErrorComplete()
                .then(Mono.delay(BATCH_DELAY))
                .doFinally(_ -> {
                    publishing.set(false);
                    publishIfFree();
                })
                .subscribe();
    }

    private final class Subscription {
        private final LogListener listener;
        private final Sinks.One<Boolean> closed = Sinks.one();

        Subscription(LogListener listener) {
            this.listener = listener;
        }

        void readUntilFailure() {
            String last = redis.run(LAST, List.of(KEY), List.of())
                    .map(reply -> RedisScripts.text(reply.getFirst()))
                    .takeUntilOther(closed.asMono())
                    .block();
            if (last == null) {
                return;
            }
            listener.missedChanges();
            while (redis.streams()
                            .read(KEY, last, ENTRIES_KEPT, READ_TIMEOUT)
                            .takeUntilOther(closed.asMono())
                            .block()
                    instanceof List<StreamReadPool.Entry> entries) {
                for (StreamReadPool.Entry entry : entries) {
                    if (!RedisScripts.text(entry.field("previous")).equals(last)) {
                        listener.missedChanges();
                    }
                    Arrays.stream(RedisScripts.text(entry.field("collections")).split(" ", -1))
                            .forEach(listener::changed);
                    last = entry.id().getValue();
                }
            }
        }
    }
}
