package io.hakes.server.redis;

import static io.hakes.server.redis.Servers.ESCAPED;
import static io.hakes.server.redis.Servers.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.app.HakesProperties;
import io.hakes.core.catalog.Catalog;
import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import io.hakes.core.collection.StreamId;
import io.hakes.core.collection.TimeToLive;
import io.hakes.core.error.DataLossException;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogEntry;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.LogPosition;
import io.hakes.core.log.LogReader;
import io.hakes.core.log.LogRecord;
import io.hakes.core.log.WriteLog;
import io.hakes.core.redis.RedisLog;
import io.hakes.core.redis.RedisRegistry;
import io.hakes.core.redis.RedisScripts;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.HeadRefresher;
import io.hakes.index.Metric;
import io.hakes.index.rows.Change;
import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.harness.Api;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.context.properties.bind.Binder;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Signal;

/**
 * Concurrent writes share their commands to Redis, and each still behaves as if it were alone. No router here is
 * refreshed in the background unless a test starts that, so its copy stays as stale as the test makes it.
 */
class SharedCommandTest extends RedisFixture {
    private static final int WRITES = 100;

    private LocalRedis server;
    private RedisScripts redis;
    private WriteLog log;
    private WriteLog otherLog;
    private CollectionRouter gateway;
    private CollectionRouter otherGateway;
    private CollectionState state;

    @AfterEach
    void disconnect() {
        redis.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void concurrentWritesShareScriptsAndEachHasItsOwnPlaceInEveryStream(boolean oldest) throws IOException {
        connect(oldest, 1 << 30);
        List<LogAppend> appends = appends(WRITES, 10);
        long scripts = scripts();

        List<Signal<Long>> answers = together(appends.stream()
                .map(append -> gateway.withHead("c", _ -> gateway.append(append)))
                .toList());

        assertThat(scripts() - scripts).isLessThan(WRITES);
        assertThat(answers)
                .map(Signal::get)
                .containsExactlyInAnyOrderElementsOf(
                        LongStream.rangeClosed(2, WRITES + 1).boxed().toList());
        for (StreamId stream : state.streams()) {
            List<LogRecord> records = unbrokenRecords(stream);
            for (int i = 0; i < WRITES; i++) {
                LogRecord record = records.get(answers.get(i).get().intValue() - 1);
                assertThat(record.position().batch()).isEqualTo(appends.get(i).batch());
                assertThat(record.entry()).isEqualTo(appends.get(i).entries().get(stream));
            }
        }
    }

    @Test
    void aStaleOrOversizedAppendFailsAloneAndARepeatedOneIsAppliedOnce() throws IOException {
        connect(false, 1 << 30);
        LogAppend stale = appends(1, 10).getFirst();
        log.append(LogAppend.change(head(), state, _ -> LogEntry.NOTHING)).block();
        List<LogAppend> appends = new ArrayList<>(appends(10, 10));
        appends.addAll(List.of(appends.getLast(), stale, appends(1, 1 << 20).getFirst(), appends.getFirst()));

        List<Signal<Long>> answers = together(appends.stream().map(log::append).toList());

        assertThat(answers.subList(0, 10)).allMatch(Signal::hasValue).doesNotHaveDuplicates();
        assertThat(answers.get(10)).isEqualTo(answers.get(9));
        assertThat(answers.get(11).getThrowable()).matches(ErrorCode.STALE::matches);
        assertThat(answers.get(12).getThrowable()).matches(ErrorCode.LIMIT_EXCEEDED::matches);
        assertThat(answers.get(13)).isEqualTo(answers.get(0));
        assertThat(unbrokenRecords(state.streams().getLast())).hasSize(12);
    }

    @Test
    void aLogThatFillsWithinAScriptTakesWhatFitsAndTrimmingCountsItRight() throws IOException {
        connect(false, 10_500);

        List<Signal<Long>> answers =
                together(appends(30, 1000).stream().map(log::append).toList());

        assertThat(answers).filteredOn(Signal::hasValue).hasSize(10);
        assertThat(answers)
                .filteredOn(Signal::isOnError)
                .hasSize(20)
                .allMatch(answer -> ErrorCode.OVERLOADED.matches(answer.getThrowable()));
        state.streams().forEach(stream -> log.trim(state.id(), stream, 6, 6).block());
        assertThat(together(appends(30, 1000).stream().map(log::append).toList()))
                .filteredOn(Signal::hasValue)
                .hasSize(5);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aReaderThatHasMetOnlySmallEntriesDoesNotTakeManyLargeOnesAtOnce(boolean oldest) throws IOException {
        connect(oldest, 1 << 30);
        Stream.concat(appends(600, 10).stream(), appends(60, 400_000).stream())
                .forEach(append -> log.append(append).block());

        List<Long> sequences = new ArrayList<>();
        int reads = 0;
        try (LogReader reader = log.read(state.id(), state.streams().getLast(), 0)) {
            for (List<LogRecord> records; !(records = reader.next(Duration.ZERO)).isEmpty(); reads++) {
                assertThat(records.stream()
                                .mapToLong(record -> record.entry().length)
                                .sum())
                        .isLessThanOrEqualTo(LogReader.BYTES_AT_ONCE);
                records.forEach(record -> sequences.add(record.position().sequence()));
            }
        }

        assertThat(sequences).isEqualTo(LongStream.rangeClosed(1, 661).boxed().toList());
        assertThat(reads).isLessThan(40);
    }

    @Test
    void everyAppendOfAScriptNoticesALostWriteUntilAnotherGatewayDropsTheCollection() throws IOException {
        connect(false, 1 << 30);
        List<LogAppend> appends = appends(10, 10);
        call(server, "DEL hakes:{" + state.id() + "}:batches");

        assertThat(together(appends.stream().map(log::append).toList()))
                .allMatch(answer -> answer.getThrowable() instanceof DataLossException);

        // The log is left in Redis, so its head can be read only once the acknowledged write has been forgotten.
        otherGateway.changeCatalog(catalog -> catalog.withoutCollection("c")).block();
        assertThatThrownBy(this::head).isInstanceOf(DataLossException.class);
        HeadRefresher refresher = new HeadRefresher(
                gateway,
                new ClusterServices(log, new RedisRegistry(redis), null, null),
                new Binder(List.of()).bindOrCreate("hakes", HakesProperties.class));
        refresher.start();
        try {
            Api.eventually()
                    .until(() -> log.head(state.id())
                            .onErrorComplete()
                            .blockOptional()
                            .isPresent());
        } finally {
            refresher.stop();
        }
    }

    @Test
    void anUnchangedCatalogIsNeitherSentNorParsedAgainButAnotherOfTheSameVersionIsALoss() throws IOException {
        connect(false, 1 << 30);
        RedisRegistry registry = new RedisRegistry(redis);
        assertThat(registry.read("catalog").block().content())
                .isSameAs(registry.read("catalog").block().content());
        assertThat(gateway.catalog().block()).isSameAs(gateway.catalog().block());

        call(server, "DEL hakes:document:catalog");
        Catalog.in(registry)
                .update(catalog -> catalog.withCollection("c", "another"))
                .block();

        assertThatThrownBy(() -> destination("c")).isInstanceOf(DataLossException.class);
    }

    @Test
    void aWriteFollowsAnAliasThatAnotherGatewayHasJustMoved() throws IOException {
        connect(false, 1 << 30);
        CollectionState next = create(otherGateway, "next", 3);
        otherGateway.changeCatalog(catalog -> catalog.withAlias("live", "c")).block();
        assertThat(destination("live")).isEqualTo(state.id());

        otherGateway.changeCatalog(catalog -> catalog.withAlias("live", "next")).block();

        assertThat(destination("live")).isEqualTo(next.id());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aWriteSeesOnlyTheNewCollectionOfANameEvenIfTheDropLeftTheOldLog(boolean logDropped) throws IOException {
        connect(false, 1 << 30);
        assertThat(destination("c")).isEqualTo(state.id());

        otherGateway.changeCatalog(catalog -> catalog.withoutCollection("c")).block();
        if (logDropped) {
            otherLog.drop(state.id()).block();
        }
        CollectionState again = create(otherGateway, "c", 3);

        List<Integer> dimensions = new ArrayList<>();
        gateway.withHead(
                        "c",
                        head -> Mono.just(dimensions.add(head.state().settings().dimension())))
                .block();
        assertThat(dimensions).containsExactly(3);
        assertThat(destination("c")).isEqualTo(again.id());
        otherGateway.changeCatalog(catalog -> catalog.withoutCollection("c")).block();
        assertThatThrownBy(() -> destination("c")).matches(ErrorCode.COLLECTION_NOT_FOUND::matches);
    }

    /** Connects as the user that the manual describes, and creates the collection "c". */
    private void connect(boolean oldest, long logLimit) throws IOException {
        List<String> settings = List.of("--proto-max-bulk-len", "1mb");
        server = oldest ? servers.startOldest(settings) : servers.start(settings);
        call(server, documentedUser());
        redis = new RedisScripts("redis://hakes:" + ESCAPED + "@127.0.0.1:" + server.port());
        log = new RedisLog(redis, logLimit);
        gateway = new CollectionRouter(new ClusterServices(log, new RedisRegistry(redis), null, null));
        otherLog = new RedisLog(redis, logLimit);
        otherGateway = new CollectionRouter(new ClusterServices(otherLog, new RedisRegistry(redis), null, null));
        state = create(gateway, "c", 2);
    }

    private static CollectionState create(CollectionRouter through, String name, int dimension) {
        CollectionState made = CollectionState.create(
                name,
                new Settings(dimension, Metric.L2, 0.95, null, null, 1, false, TimeToLive.NONE, null, null, false),
                new Sharding(ShardPolicy.ID, 2, 1));
        through.append(LogAppend.create(made)).block();
        through.changeCatalog(catalog -> catalog.withCollection(name, made.id()))
                .block();
        return made;
    }

    private String destination(String name) {
        return gateway.withHead(name, head -> Mono.just(head.state().id())).block();
    }

    /** Makes appends whose entries all differ. */
    private List<LogAppend> appends(int count, int bytes) {
        LogHead head = head();
        return IntStream.range(0, count)
                .mapToObj(i -> LogAppend.write(head, stream -> {
                    Change change = new Change.Delete(i + stream.name() + "x".repeat(bytes));
                    return new LogEntry.Write(Map.of(0, List.of(change)));
                }))
                .toList();
    }

    /** Starts all the calls while Redis is stopped, so that they are sure to overlap. */
    private List<Signal<Long>> together(List<Mono<Long>> calls) throws IOException {
        Servers.signal(server, "STOP");
        List<CompletableFuture<Signal<Long>>> started =
                calls.stream().map(call -> call.materialize().toFuture()).toList();
        Servers.signal(server, "CONT");
        return started.stream().map(CompletableFuture::join).toList();
    }

    /** Reads a whole stream, and checks that each entry names the one before it and that the last is the head. */
    private List<LogRecord> unbrokenRecords(StreamId stream) throws IOException {
        List<LogRecord> records = new ArrayList<>();
        try (LogReader reader = log.read(state.id(), stream, 0)) {
            for (List<LogRecord> next; !(next = reader.next(Duration.ZERO)).isEmpty(); ) {
                records.addAll(next);
            }
        }
        LogPosition position = LogPosition.START;
        for (LogRecord record : records) {
            assertThat(record.previous()).isEqualTo(position);
            position = record.position();
        }
        assertThat(position).isEqualTo(head().position());
        return records;
    }

    private long scripts() {
        return Pattern.compile("cmdstat_eval(?:sha)?:calls=(\\d+)")
                .matcher(call(server, "INFO commandstats"))
                .results()
                .mapToLong(found -> Long.parseLong(found.group(1)))
                .sum();
    }

    private LogHead head() {
        return log.head(state.id()).block();
    }
}
