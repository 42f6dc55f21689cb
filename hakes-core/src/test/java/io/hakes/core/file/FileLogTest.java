package io.hakes.core.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import io.hakes.core.collection.StreamId;
import io.hakes.core.collection.TimeToLive;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogEntry;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.LogReader;
import io.hakes.core.log.LogRecord;
import io.hakes.index.Metric;
import io.hakes.index.Seeds;
import io.hakes.index.rows.Change;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileLogTest {
    private static final long ROOMY = 1 << 20;

    private final CollectionState state = CollectionState.create(
            "c",
            new Settings(1, Metric.L2, 0.95, null, null, 1, false, TimeToLive.NONE, null, null, false),
            new Sharding(ShardPolicy.ID, 1, 1));
    private final StreamId stream = state.streams().getFirst();

    @TempDir
    Path root;

    @Test
    void aWritePreparedForAnOlderStateIsRefused() throws IOException {
        create();
        try (FileLog log = new FileLog(root, ROOMY)) {
            LogHead head = log.head(state.id()).block();
            log.append(LogAppend.change(head, state, _ -> LogEntry.NOTHING)).block();
            assertThatThrownBy(() -> log.append(LogAppend.write(head, _ -> LogEntry.NOTHING))
                            .block())
                    .matches(ErrorCode.STALE::matches);
        }
    }

    @Test
    void aFullLogRefusesWritesUntilEveryStreamHasLetGo() throws IOException {
        create();
        long last;
        try (FileLog log = new FileLog(root, 4000)) {
            assertThatThrownBy(() -> IntStream.range(0, 100).forEach(_ -> append(log)))
                    .matches(ErrorCode.OVERLOADED::matches);
            last = log.head(state.id()).block().sequence();
            log.trim(state.id(), stream, last, last).block();
            assertThatThrownBy(() -> append(log)).matches(ErrorCode.OVERLOADED::matches);
            log.trim(state.id(), state.streams().getLast(), last, last).block();
        }
        try (FileLog log = new FileLog(root, 4000)) {
            assertThat(log.head(state.id()).block().state().name()).isEqualTo("c");
            assertThat(append(log)).isEqualTo(last + 1);
            assertThat(sequences(log, 0)).containsExactly(last + 1);
        }
    }

    @Test
    void appendsThatWaitForASyncHoldOneThreadBetweenThem() throws IOException, InterruptedException {
        create();
        CollectionLog log = CollectionLog.open(root.resolve(state.id()), ROOMY);
        List<CompletableFuture<Long>> sequences = new ArrayList<>();
        CountDownLatch allButOne = new CountDownLatch(19);
        synchronized (log) {
            for (int i = 0; i < 20; i++) {
                sequences.add(log.enqueue(LogAppend.write(log.durableState().head(), _ -> LogEntry.NOTHING)));
                Thread.ofPlatform().start(() -> {
                    log.flush();
                    allButOne.countDown();
                });
            }
            assertThat(allButOne.await(1, TimeUnit.MINUTES)).isTrue();
        }
        assertThat(sequences.stream().map(CompletableFuture::join))
                .isEqualTo(LongStream.rangeClosed(2, 21).boxed().toList());
    }

    @Test
    void aReaderThatKeepsUpIsHandedTheVeryEntryThatWasAppended() throws IOException {
        create();
        try (FileLog log = new FileLog(root, ROOMY);
                LogReader reader = log.read(state.id(), stream, 1)) {
            LogAppend append = LogAppend.write(log.head(state.id()).block(), _ -> LogEntry.NOTHING);
            log.append(append).block();

            assertThat(reader.next(Duration.ZERO).getFirst().entry())
                    .isSameAs(append.entries().get(stream));
        }
    }

    /** The entries are so large that a stall outgrows what a reader is offered, and spans several files. */
    @Test
    void aReaderThatStallsNowAndThenGetsJustWhatTheFilesHold() throws IOException {
        create();
        Random random = Seeds.random(1);
        List<LogRecord> followed = new ArrayList<>();
        try (FileLog log = new FileLog(root, 100 << 20);
                LogReader reader = log.read(state.id(), stream, 0)) {
            for (int write = 0; write < 60; write++) {
                append(log, "x".repeat(random.nextBoolean() ? 1 : random.nextInt(2 << 20)));
                if (write % 30 > 24 || write < 3) {
                    followed.addAll(reader.next(Duration.ZERO));
                }
            }
            followed.addAll(rest(reader));
        }

        try (FileLog log = new FileLog(root, 100 << 20);
                LogReader reader = log.read(state.id(), stream, 0)) {
            assertThat(digests(followed)).hasSize(61).isEqualTo(digests(rest(reader)));
        }
    }

    private static List<LogRecord> rest(LogReader reader) throws IOException {
        List<LogRecord> records = new ArrayList<>();
        for (List<LogRecord> next; !(next = reader.next(Duration.ZERO)).isEmpty(); ) {
            records.addAll(next);
        }
        return records;
    }

    private static List<List<Object>> digests(List<LogRecord> records) {
        return records.stream()
                .map(each ->
                        List.<Object>of(each.previous(), each.position(), each.weight(), Arrays.hashCode(each.entry())))
                .toList();
    }

    private void create() throws IOException {
        try (FileLog log = new FileLog(root, ROOMY)) {
            log.append(LogAppend.create(state)).block();
        }
    }

    private long append(FileLog log) {
        return append(log, "an id");
    }

    private long append(FileLog log, String id) {
        LogEntry entry = new LogEntry.Write(Map.of(0, List.of(new Change.Delete(id))));
        return log.head(state.id())
                .flatMap(head -> log.append(LogAppend.write(head, _ -> entry)))
                .block();
    }

    private List<Long> sequences(FileLog log, long after) throws IOException {
        try (LogReader reader = log.read(state.id(), stream, after)) {
            return reader.next(Duration.ZERO).stream()
                    .map(record -> record.position().sequence())
                    .toList();
        }
    }
}
