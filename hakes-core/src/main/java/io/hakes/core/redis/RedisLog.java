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
 * Keeps a collection's log in one Redis stream for each filter group and refine shard, beside a hash for the head. All
 * of its keys carry the collection's id as their hash tag, so Redis Cluster can change them in one script. The scripts
 * give the layout.
 *
 * <p>Concurrent reads of one head share a script, and so do concurrent small appends to one log. The script accepts or
 * refuses each append by itself, so an append behaves the same whichever others travel with it.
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

    /** A worker can be away for this many drops. Each takes about a hundred bytes of Redis's memory. */
    private static final int DROPS_REMEMBERED = 1_000_000;

    /** How long an append may take to reach Redis. Redis refuses it after that. */
    private static final Duration WINDOW = Duration.ofSeconds(10);

    /** How many of the latest batch ids the log keeps, to tell a repeat by. */
    private static final int REMEMBERED = 16_384;

    /**
     * A larger append goes alone. It would gain little from sharing, would hold the others up, and might be more than
     * Redis takes.
     */
    private static final int MAX_SHARING_BYTES = 32 << 10;

    private static final Duration PAUSE = Duration.ofMillis(100);
    private static final BinaryOperator<LogPosition> LATER =
            BinaryOperator.maxBy(Comparator.comparingLong(LogPosition::sequence));

    private final RedisScripts redis;
    private final long maxBytes;
    private final ChangeFeed changes;

    /** The last write that this process has had acknowledged, by collection. Later calls check that it is there. */
    private final Map<String, LogPosition> acknowledged = new ConcurrentHashMap<>();

    private final HeadCache headCache = new HeadCache();
    private final Function<String, Mono<Optional<LogHead>>> heads = CommandBatcher.sharedReads(this::readHead);
    private final Function<String, Mono<ClockReading>> clocks = CommandBatcher.sharedReads(this::readClock);
    private final CommandBatcher<Destination, Attempt, Outcome> appends =
            new CommandBatcher<>((_, attempts) -> send(attempts), Schedulers.parallel());

    /** What the appends of one script have in common. */
    private record Destination(String collection, long revision, Set<StreamId> streams) {}

    /**
     * An append, with the bounds past which Redis refuses it.
     *
     * @param append what to add
     * @param deadline in milliseconds on Redis's clock
     * @param since a sequence number that the log had reached before the first try
     */
    private record Attempt(LogAppend append, long deadline, long since) {}

    /** The script's answer for one append, and the write that it was told to look for. */
    private record Outcome(String kind, long number, LogPosition held) {}

    public RedisLog(RedisScripts redis, long maxBytes) {
        this.redis = redis;
        this.maxBytes = maxBytes;
        changes = new ChangeFeed(redis);
    }

    /**
     * A command that got no reply may have been applied, or may still be on its way. It is sent again, which its batch
     * id makes safe, and is reported as failed only once its deadline has passed. So it cannot land on top of whatever
     * the client writes next.
     */
    @Override
    public Mono<Long> append(LogAppend append) {
        return clock(append.collection()).flatMap(clock -> {
            // Taken before the timeout below starts, so that the deadline has passed when that fires.
            Attempt attempt = new Attempt(append, clock.millisAfter(WINDOW), clock.sequence());
            AtomicReference<@Nullable Throwable> doubt = new AtomicReference<>();
            return Mono.defer(() -> submit(attempt))
                    .map(outcome -> sequence(append, outcome))
                    .doOnError(RedisScripts::isUnanswered, doubt::set)
                    .retryWhen(Retry.fixedDelay(Long.MAX_VALUE, PAUSE)
                            .filter(error -> doubt.get() != null && !isFinal(error)))
                    .timeout(WINDOW, Mono.error(() -> requireNonNullElseGet(doubt.get(), RedisLog::late)))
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
                .doOnNext(_ -> acknowledged.remove(collection))
                .then();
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
        LogPosition held = acknowledged.getOrDefault(collection, LogPosition.START);
        return redis.run(HEAD, fixedKeys(collection), List.of(held.sequence(), held.batch(), REMEMBERED))
                .map(reply -> reply.isEmpty() ? Optional.empty() : Optional.of(parseHead(collection, reply, held)));
    }

    private LogHead parseHead(String collection, List<byte[]> reply, LogPosition held) {
        String format = RedisScripts.text(reply.get(0));
        if (format.equals("lost")) {
            throw lost(held);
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

    /** A writer has usually just read the head, and the time with it. */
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
        LogPosition held = acknowledged.getOrDefault(first.collection(), LogPosition.START);
        List<StreamId> streams = List.copyOf(first.entries().keySet());
        List<String> keys = new ArrayList<>(fixedKeys(first.collection()));
        streams.forEach(stream -> keys.add(key(first.collection(), stream.name())));
        first.retired().forEach(stream -> keys.add(key(first.collection(), stream.name())));
        List<Object> arguments = new ArrayList<>(List.of(
                FORMAT,
                first.revision(),
                maxBytes,
                first.state() == null ? "" : StoredJson.write(first.state()),
                held.sequence(),
                held.batch(),
                REMEMBERED,
                streams.size()));
        for (Attempt attempt : attempts) {
            Collections.addAll(arguments, attempt.append().batch(), attempt.deadline(), attempt.since());
            streams.forEach(stream ->
                    arguments.add(requireNonNull(attempt.append().entries().get(stream))));
        }
        return redis.run(APPEND, keys, arguments)
                // Whatever the outcome: a command that got no reply may have landed, and a full log needs its replicas
                // awake.
                .doFinally(_ -> changes.publish(first.collection()))
                .map(reply -> IntStream.range(0, attempts.size())
                        .mapToObj(i -> new Outcome(
                                RedisScripts.text(reply.get(2 * i)), RedisScripts.number(reply.get(2 * i + 1)), held))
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
            case "lost" -> throw lost(outcome.held());
            default -> throw ErrorCode.STALE.because("the collection changed while the write was prepared");
        };
    }

    /** Tells whether a refusal would also meet every other copy of the command. */
    private static boolean isFinal(Throwable error) {
        return error instanceof DataLossException || ErrorCode.STALE.matches(error);
    }

    private static HakesException late() {
        return ErrorCode.UNAVAILABLE.because(
                "Redis is unavailable: no reply within " + WINDOW.toSeconds() + " seconds");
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
