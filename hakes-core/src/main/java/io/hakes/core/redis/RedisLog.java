package io.hakes.core.redis;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.hakes.core.collection.StoredJson;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.DataLossException;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.LogListener;
import io.hakes.core.log.LogPosition;
import io.hakes.core.log.LogReader;
import io.hakes.core.log.WriteLog;
import io.hakes.core.task.CommandBatcher;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.util.retry.Retry;

/**
 * The {@link WriteLog} of a cluster. It keeps a collection's log in one Redis stream for each filter group and refine
 * shard, with a hash for the head. All of a log's keys have the collection's id as their hash tag, so one script can
 * change them together in a Redis Cluster. {@code log-append.lua} documents the layout.
 *
 * <p>Concurrent reads of one head share one script call, and so do concurrent small appends to one log. The script
 * accepts or refuses each append separately, so batching does not change the outcome of any.
 */
public final class RedisLog implements WriteLog {
    private static final String FORMAT = "1";
    private static final RedisScripts.Script APPEND = RedisScripts.Script.named("log-append");
    private static final RedisScripts.Script CLOCK = RedisScripts.Script.named("log-clock");
    private static final RedisScripts.Script HEAD = RedisScripts.Script.named("log-head");
    private static final RedisScripts.Script TRIM = RedisScripts.Script.named("log-trim");
    private static final RedisScripts.Script DROP = RedisScripts.Script.named("log-drop");
    private static final RedisScripts.Script CHECKPOINTS = RedisScripts.Script.named("log-checkpoints");
    private static final RedisScripts.Script ADD_DROPPED = RedisScripts.Script.named("dropped-add");
    private static final RedisScripts.Script FIND_DROPPED = RedisScripts.Script.named("dropped-find");
    private static final List<String> DROPPED = List.of("hakes:dropped");

    /** A worker can miss this many drops and still delete their data. Each takes about a hundred bytes in Redis. */
    private static final int DROPS_REMEMBERED = 1_000_000;

    /** How long an append may take to reach Redis. Redis refuses it after that. */
    private static final Duration APPEND_TIMEOUT = Duration.ofSeconds(10);

    /** How many of the latest batch ids the log keeps in order to recognise a retry. */
    private static final int BATCHES_REMEMBERED = 16_384;

    /**
     * A larger append is sent alone. It would gain little from batching and would delay the others, and the batch might
     * exceed Redis's limits.
     */
    private static final int MAX_SHARING_BYTES = 32 << 10;

    private static final Duration RETRY_DELAY = Duration.ofMillis(100);
    private static final BinaryOperator<LogPosition> LATER =
            BinaryOperator.maxBy(Comparator.comparingLong(LogPosition::sequence));

    private final RedisScripts redis;
    private final long maxBytes;
    private final ChangeFeed changes;

    /**
     * The last write that was acknowledged to this process, by collection. Later calls check that Redis still has it.
     */
    private final Map<String, LogPosition> acknowledged = new ConcurrentHashMap<>();

    private final HeadCache headCache = new HeadCache();
    private final Function<String, Mono<Optional<LogHead>>> heads = CommandBatcher.sharedReads(this::readHead);
    private final Function<String, Mono<ClockReading>> clocks = CommandBatcher.sharedReads(this::readClock);
    private final CommandBatcher<Destination, Attempt, Outcome> appends =
            new CommandBatcher<>((_, attempts) -> send(attempts), Schedulers.parallel());

    /** Appends can share a script call only if they have the same destination. */
    private record Destination(String collection, long revision, Set<StreamId> streams) {}

    /**
     * An append, with the bounds past which Redis refuses it.
     *
     * @param append what to add
     * @param deadline in milliseconds on Redis's clock
     * @param since a sequence number that the log had reached before the append was first sent
     */
    private record Attempt(LogAppend append, long deadline, long since) {}

    /** The script's result for one append, and the earlier write whose presence the script was asked to check. */
    private record Outcome(String kind, long number, LogPosition lastAck) {}

    public RedisLog(RedisScripts redis, long maxBytes) {
        this.redis = redis;
        this.maxBytes = maxBytes;
        changes = new ChangeFeed(redis);
    }

    /**
     * A command that got no reply may have been applied, or may still be in transit. It is sent again, which its batch
     * id makes safe, and is reported as failed only once its deadline has passed. So a failed append cannot be applied
     * after the client's next write.
     */
    @Override
    public Mono<Long> append(LogAppend append) {
        return clock(append.collection()).flatMap(clock -> {
            // The deadline is computed before the timeout below starts, so it has passed when that fires.
            Attempt attempt = new Attempt(append, clock.millisAfter(APPEND_TIMEOUT), clock.sequence());
            AtomicReference<@Nullable Throwable> unanswered = new AtomicReference<>();
            return Mono.defer(() -> submit(attempt))
                    .map(outcome -> sequence(append, outcome))
                    .doOnError(RedisScripts::isUnanswered, unanswered::set)
                    .retryWhen(Retry.fixedDelay(Long.MAX_VALUE, RETRY_DELAY)
                            .filter(error -> unanswered.get() != null && !isFinal(error)))
                    .timeout(APPEND_TIMEOUT, Mono.error(() -> requireNonNullElseGet(unanswered.get(), RedisLog::late)))
                    .doOnNext(sequence ->
                            acknowledged.merge(append.collection(), new LogPosition(sequence, append.batch()), LATER));
        });
    }

    @Override
    public Mono<LogHead> head(String collection) {
        return heads.apply(collection).flatMap(Mono::justOrEmpty);
    }

    @Override
    public boolean isDeferred(String collection) {
        return false;
    }

    @Override
    public LogReader read(String collection, StreamId stream, long after) {
        return new RedisLogReader(redis, key(collection, stream.name()), after);
    }

    @Override
    public Disposable watch(LogListener listener) {
        return changes.watch(listener);
    }

    @Override
    public Mono<Map<String, Long>> checkpoints(String collection, StreamId stream) {
        return runCheckpoints(collection, stream, List.of("checkpoints"));
    }

    @Override
    public Mono<Map<String, Long>> erasures(String collection, StreamId stream) {
        return runCheckpoints(collection, stream, List.of("erasures"));
    }

    @Override
    public Mono<Map<String, Long>> recordCheckpoint(
            String collection, StreamId stream, String node, long sequence, long erased, List<String> members) {
        List<Object> arguments = new ArrayList<>(List.of("checkpoints", node, sequence, erased));
        arguments.addAll(members);
        return runCheckpoints(collection, stream, arguments);
    }

    @Override
    public Mono<Void> forgetCheckpoint(String collection, StreamId stream, String node) {
        return runCheckpoints(collection, stream, List.of("checkpoints", node)).then();
    }

    @Override
    public Mono<Void> trim(String collection, StreamId stream, long byAll, long byPresent) {
        List<String> keys = List.of(key(collection, "head"), key(collection, stream.name()));
        return redis.run(TRIM, keys, List.of(byAll, byPresent, maxBytes / 2)).then();
    }

    @Override
    public Mono<Void> drop(String collection) {
        return redis.run(ADD_DROPPED, DROPPED, List.of(collection, DROPS_REMEMBERED))
                .then(redis.run(DROP, fixedKeys(collection), List.of()))
                .doOnNext(_ -> forget(collection))
                .then();
    }

    @Override
    public void forget(String collection) {
        acknowledged.remove(collection);
    }

    @Override
    public Mono<Boolean> wasDropped(String collection) {
        return redis.run(FIND_DROPPED, DROPPED, List.of(collection)).map(reply -> !reply.isEmpty());
    }

    private Mono<Map<String, Long>> runCheckpoints(String collection, StreamId stream, List<?> arguments) {
        return redis.run(CHECKPOINTS, List.of(key(collection, "head"), key(collection, stream.name())), arguments)
                .map(reply -> IntStream.range(0, reply.size() / 2)
                        .boxed()
                        .collect(Collectors.toMap(
                                i -> RedisScripts.text(reply.get(2 * i)),
                                i -> RedisScripts.number(reply.get(2 * i + 1)))));
    }

    private Mono<Optional<LogHead>> readHead(String collection) {
        LogPosition lastAck = acknowledged.getOrDefault(collection, LogPosition.START);
        return redis.run(HEAD, fixedKeys(collection), List.of(lastAck.sequence(), lastAck.batch(), BATCHES_REMEMBERED))
                .map(reply -> reply.isEmpty() ? Optional.empty() : Optional.of(parseHead(collection, reply, lastAck)));
    }

    private LogHead parseHead(String collection, List<byte[]> reply, LogPosition lastAck) {
        String format = RedisScripts.text(reply.get(0));
        if (format.equals("lost")) {
            throw lost(lastAck);
        }
        if (!format.equals(FORMAT)) {
            throw ErrorCode.UNAVAILABLE.because(
                    "the log in Redis has format version " + format + ", and this release reads version " + FORMAT);
        }
        LogPosition position = new LogPosition(RedisScripts.number(reply.get(1)), RedisScripts.number(reply.get(2)));
        ClockReading clock = ClockReading.received(RedisScripts.number(reply.get(5)), position.sequence());
        return new LogHead(
                position, RedisScripts.number(reply.get(3)), headCache.update(collection, clock, reply.get(4)));
    }

    /** Returns a recent reading of Redis's clock. A writer has usually just read the head, which includes one. */
    private Mono<ClockReading> clock(String collection) {
        return Mono.defer(() -> headCache.recentClock(collection) instanceof ClockReading recent
                ? Mono.just(recent)
                : clocks.apply(collection));
    }

    private Mono<ClockReading> readClock(String collection) {
        return redis.run(CLOCK, fixedKeys(collection), List.of())
                .map(reply ->
                        ClockReading.received(RedisScripts.number(reply.get(0)), RedisScripts.number(reply.get(1))));
    }

    private Mono<Outcome> submit(Attempt attempt) {
        LogAppend append = attempt.append();
        return append.state() == null && append.bytes() <= MAX_SHARING_BYTES
                ? appends.submit(
                        new Destination(
                                append.collection(),
                                append.revision(),
                                append.entries().keySet()),
                        attempt)
                : send(List.of(attempt)).map(List::getFirst);
    }

    private Mono<List<Outcome>> send(List<Attempt> attempts) {
        LogAppend first = attempts.getFirst().append();
        LogPosition lastAck = acknowledged.getOrDefault(first.collection(), LogPosition.START);
        List<StreamId> streams = List.copyOf(first.entries().keySet());
        List<String> keys = new ArrayList<>(fixedKeys(first.collection()));
        streams.forEach(stream -> keys.add(key(first.collection(), stream.name())));
        first.retired().forEach(stream -> keys.add(key(first.collection(), stream.name())));
        List<Object> arguments = new ArrayList<>(List.of(
                FORMAT,
                first.revision(),
                maxBytes,
                first.state() == null ? "" : StoredJson.write(first.state()),
                lastAck.sequence(),
                lastAck.batch(),
                BATCHES_REMEMBERED,
                streams.size()));
        for (Attempt attempt : attempts) {
            Collections.addAll(arguments, attempt.append().batch(), attempt.deadline(), attempt.since());
            streams.forEach(stream ->
                    arguments.add(requireNonNull(attempt.append().entries().get(stream))));
        }
        return redis.run(APPEND, keys, arguments)
                // Notify whatever the outcome: a command that got no reply may have been applied, and a full log needs
                // its replicas to open and write checkpoints.
                .doFinally(_ -> changes.publish(first.collection()))
                .map(reply -> IntStream.range(0, attempts.size())
                        .mapToObj(i -> new Outcome(
                                RedisScripts.text(reply.get(2 * i)),
                                RedisScripts.number(reply.get(2 * i + 1)),
                                lastAck))
                        .toList());
    }

    private static long sequence(LogAppend append, Outcome outcome) {
        return switch (outcome.kind()) {
            case "ok" -> outcome.number();
            case "full" -> {
                StreamId stream = List.copyOf(append.entries().keySet()).get((int) outcome.number());
                throw ErrorCode.OVERLOADED.because(
                        "the log is full: " + stream.label() + " has fallen behind the writes");
            }
            case "late" -> throw late();
            case "lost" -> throw lost(outcome.lastAck());
            default -> throw ErrorCode.STALE.because("the collection changed while the write was prepared");
        };
    }

    /**
     * Tells whether an error would also be the outcome of every other copy of the command, so that retrying can stop.
     */
    private static boolean isFinal(Throwable error) {
        return error instanceof DataLossException || ErrorCode.STALE.matches(error);
    }

    private static HakesException late() {
        return ErrorCode.UNAVAILABLE.because(
                "Redis is unavailable: no reply within " + APPEND_TIMEOUT.toSeconds() + " seconds");
    }

    private static DataLossException lost(LogPosition write) {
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
