package io.hakes.core.redis;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import org.springframework.data.redis.connection.ReactiveRedisConnection;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.connection.stream.ByteBufferRecord;
import org.springframework.data.redis.connection.stream.ReadOffset;
import org.springframework.data.redis.connection.stream.RecordId;
import org.springframework.data.redis.connection.stream.StreamOffset;
import org.springframework.data.redis.connection.stream.StreamReadOptions;
import org.springframework.data.redis.util.ByteUtils;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * A pool of connections for {@code XREAD}, separate from the one that runs the scripts. A blocking read stalls its
 * connection, and even a non-blocking one would make leases and writes queue behind megabytes of entries. A connection
 * is borrowed for one read, and closed after a few seconds without use. Safe on any thread.
 */
final class StreamReadPool implements AutoCloseable {
    private static final Duration IDLE_TIMEOUT = Duration.ofSeconds(3);

    private final LettuceConnectionFactory factory;

    /** The most recently used comes first. */
    private final Deque<Unused> unused = new ConcurrentLinkedDeque<>();

    private final Disposable reaper;

    private record Unused(ReactiveRedisConnection connection, long since) {}

    /** One entry of a stream. */
    record Entry(RecordId id, Map<String, byte[]> fields) {
        byte[] field(String name) {
            return requireNonNull(fields.get(name), name);
        }
    }

    /** Takes ownership of a factory that has not been started. */
    StreamReadPool(LettuceConnectionFactory factory) {
        this.factory = factory;
        factory.setShareNativeConnection(false);
        factory.start();
        reaper = Schedulers.parallel().schedulePeriodically(this::closeUnused, 1, 1, TimeUnit.SECONDS);
    }

    /**
     * Emits up to {@code count} entries after an id, waiting up to {@code wait} for the first. Must not run on an event
     * loop.
     */
    @SuppressWarnings("unchecked") // xRead takes generic varargs.
    Mono<List<Entry>> read(String key, String after, int count, Duration wait) {
        StreamReadOptions options = StreamReadOptions.empty().count(count);
        ByteBuffer name = ByteBuffer.wrap(key.getBytes(StandardCharsets.UTF_8));
        return Mono.usingWhen(
                        Mono.fromSupplier(() -> unused.pollFirst() instanceof Unused found
                                ? found.connection()
                                : factory.getReactiveConnection()),
                        connection -> connection
                                .streamCommands()
                                // To Redis a wait of zero means for ever.
                                .xRead(
                                        wait.toMillis() == 0 ? options : options.block(wait),
                                        StreamOffset.create(name, ReadOffset.from(after)))
                                .map(StreamReadPool::parse)
                                .collectList(),
                        connection ->
                                Mono.fromRunnable(() -> unused.addFirst(new Unused(connection, System.nanoTime()))),
                        (connection, _) -> discard(connection),
                        StreamReadPool::discard)
                .onErrorMap(RedisScripts::unavailable);
    }

    @Override
    public void close() {
        reaper.dispose();
        factory.destroy();
    }

    private void closeUnused() {
        while (unused.peekLast() instanceof Unused oldest
                && System.nanoTime() - oldest.since() > IDLE_TIMEOUT.toNanos()
                && unused.removeLastOccurrence(oldest)) {
            discard(oldest.connection()).subscribe();
        }
    }

    private static Mono<Void> discard(ReactiveRedisConnection connection) {
        return Mono.defer(connection::closeLater).onErrorComplete();
    }

    private static Entry parse(ByteBufferRecord record) {
        Map<String, byte[]> fields = new HashMap<>();
        record.getValue()
                .forEach((name, value) ->
                        fields.put(RedisScripts.text(ByteUtils.getBytes(name)), ByteUtils.getBytes(value)));
        return new Entry(record.getId(), fields);
    }
}
