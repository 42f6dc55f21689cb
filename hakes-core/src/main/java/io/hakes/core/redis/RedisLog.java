package io.hakes.core.redis;

import static java.util.Objects.requireNonNullElseGet;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.StoredJson;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.DataLossException;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.Append;
import io.hakes.core.log.Head;
import io.hakes.core.log.LogReader;
import io.hakes.core.log.Position;
import io.hakes.core.log.WriteLog;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/**
 * Keeps a collection's log in one Redis stream for each filter group and refine shard, beside a hash for the head. All
 * of its keys carry the collection's id as their hash tag, so Redis Cluster can change them in one script. The scripts
 * give the layout.
 */
public final class RedisLog implements WriteLog {
    private static final String FORMAT = "1";
    private static final Redis.Script APPEND = Redis.Script.named("log-append");
    private static final Redis.Script CLOCK = Redis.Script.named("log-clock");
    private static final Redis.Script HEAD = Redis.Script.named("log-head");
    private static final Redis.Script TRIM = Redis.Script.named("log-trim");
    private static final Redis.Script DROP = Redis.Script.named("log-drop");

    /** How long an append may take to reach Redis. Redis refuses it after that. */
    private static final Duration WINDOW = Duration.ofSeconds(10);

    /** How many of the latest batch ids the log keeps, to tell a repeat by. */
    private static final int REMEMBERED = 16_384;

    private static final Duration PAUSE = Duration.ofMillis(100);
    private static final BinaryOperator<Position> LATER =
            BinaryOperator.maxBy(Comparator.comparingLong(Position::sequence));

    private final Redis redis;
    private final long maxBytes;

    /** The last write that this process has had acknowledged, by collection. Later calls check that it is there. */
    private final Map<String, Position> acknowledged = new ConcurrentHashMap<>();

    public RedisLog(Redis redis, long maxBytes) {
        this.redis = redis;
        this.maxBytes = maxBytes;
    }

    /**
     * A command that got no reply may have been applied, or may still be on its way. It is sent again, which its batch
     * id makes safe, and is reported as failed only once its deadline has passed. So it cannot land on top of whatever
     * the client writes next.
     */
    @Override
    public Mono<Long> append(Append append) {
        return redis.run(CLOCK, fixedKeys(append.collection()), List.of()).flatMap(clock -> {
            long deadline = Redis.number(clock.getFirst()) + WINDOW.toMillis();
            long since = Redis.number(clock.getLast());
            AtomicReference<@Nullable Throwable> doubt = new AtomicReference<>();
            return Mono.defer(() -> send(append, deadline, since))
                    .doOnError(Redis::isUnanswered, doubt::set)
                    .retryWhen(Retry.fixedDelay(Long.MAX_VALUE, PAUSE)
                            .filter(error -> doubt.get() != null && !isFinal(error)))
                    .timeout(WINDOW, Mono.error(() -> requireNonNullElseGet(doubt.get(), RedisLog::late)))
                    .doOnNext(sequence ->
                            acknowledged.merge(append.collection(), new Position(sequence, append.batch()), LATER));
        });
    }

    @Override
    public Mono<Head> head(String collection) {
        return Mono.defer(() -> {
            Position held = acknowledged.getOrDefault(collection, Position.START);
            return redis.run(HEAD, fixedKeys(collection), List.of(held.sequence(), held.batch(), REMEMBERED))
                    .filter(reply -> !reply.isEmpty())
                    .map(reply -> {
                        if (Redis.text(reply.get(0)).equals("lost")) {
                            throw lost(held);
                        }
                        if (!Redis.text(reply.get(0)).equals(FORMAT)) {
                            throw ErrorCode.UNAVAILABLE.because("the log in Redis has format version "
                                    + Redis.text(reply.get(0)) + ", and this release reads version " + FORMAT);
                        }
                        Position position = new Position(Redis.number(reply.get(1)), Redis.number(reply.get(2)));
                        return new Head(
                                position,
                                Redis.number(reply.get(3)),
                                StoredJson.read(reply.get(4), CollectionState.class));
                    });
        });
    }

    @Override
    public LogReader read(String collection, StreamId stream, long after) {
        return new RedisLogReader(redis.connection(), key(collection, stream.name()), after);
    }

    @Override
    public Mono<Void> trim(String collection, StreamId stream, long byAll, long byPresent) {
        List<String> keys = List.of(key(collection, "head"), key(collection, stream.name()));
        return redis.run(TRIM, keys, List.of(byAll, byPresent, maxBytes / 2)).then();
    }

    @Override
    public Mono<Void> drop(String collection) {
        return redis.run(DROP, fixedKeys(collection), List.of())
                .doOnNext(_ -> acknowledged.remove(collection))
                .then();
    }

    private Mono<Long> send(Append append, long deadline, long since) {
        Position held = acknowledged.getOrDefault(append.collection(), Position.START);
        List<String> keys = new ArrayList<>(fixedKeys(append.collection()));
        List<Object> arguments = new ArrayList<>(List.of(
                FORMAT,
                append.batch(),
                append.revision(),
                maxBytes,
                append.state() == null ? "" : StoredJson.write(append.state()),
                deadline,
                since,
                held.sequence(),
                held.batch(),
                REMEMBERED));
        append.entries().forEach((stream, entry) -> {
            keys.add(key(append.collection(), stream.name()));
            arguments.add(entry);
        });
        append.retired().forEach(stream -> keys.add(key(append.collection(), stream.name())));
        return redis.run(APPEND, keys, arguments).map(reply -> switch (Redis.text(reply.getFirst())) {
            case "ok" -> Redis.number(reply.get(1));
            case "full" -> {
                StreamId stream = List.copyOf(append.entries().keySet()).get((int) Redis.number(reply.get(1)));
                throw ErrorCode.OVERLOADED.because(
                        "the log is full: " + stream.label() + " has fallen behind the writes");
            }
            case "late" -> throw late();
            case "lost" -> throw lost(held);
            default -> throw ErrorCode.STALE.because("the collection changed while the write was prepared");
        });
    }

    /** Tells whether a refusal would also meet every other copy of the command. */
    private static boolean isFinal(Throwable error) {
        return error instanceof DataLossException || ErrorCode.STALE.matches(error);
    }

    private static HakesException late() {
        return ErrorCode.UNAVAILABLE.because(
                "Redis is unavailable: no reply within " + WINDOW.toSeconds() + " seconds");
    }

    private static DataLossException lost(Position write) {
        return new DataLossException("the log has lost acknowledged writes: this gateway acknowledged write "
                + write.sequence() + ", which Redis no longer holds");
    }

    private static List<String> fixedKeys(String collection) {
        return List.of(key(collection, "head"), key(collection, "batches"));
    }

    private static String key(String collection, String part) {
        return "hakes:{" + collection + "}:" + part;
    }
}
