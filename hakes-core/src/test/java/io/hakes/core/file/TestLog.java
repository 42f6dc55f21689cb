package io.hakes.core.file;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import io.hakes.core.collection.TimeToLive;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogEntry;
import io.hakes.core.log.LogReader;
import io.hakes.core.log.LogRecord;
import io.hakes.index.Metric;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Row;
import io.hakes.index.segment.Lifetime;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The log of one collection, to which every write is a point of zeros. */
public record TestLog(FileLog files) implements AutoCloseable {
    public static final int DIMENSION = 256;
    public static final CollectionState STATE = CollectionState.create(
            "c",
            new Settings(DIMENSION, Metric.L2, 0.95, null, null, 1, false, TimeToLive.NONE, null, null, false),
            new Sharding(ShardPolicy.ID, 1, 1));
    /** A segment is rolled at a sixteenth of this, which is after three writes. */
    private static final long LIMIT = 16 * 6000;

    public TestLog(Path root) throws IOException {
        this(new FileLog(root, LIMIT));
    }

    /** Creates the log, and adds as many writes. */
    public TestLog begin(int writes) {
        files.append(LogAppend.create(STATE)).block();
        for (int i = 0; i < writes; i++) {
            append("p" + i);
        }
        return this;
    }

    public long append(String id) {
        Row row =
                Row.upserted(0, id, Metadata.EMPTY, VectorTable.payload(new float[DIMENSION], null), Lifetime.UNTIMED);
        return append(new LogEntry.Write(Map.of(0, List.of(new Change.Put(row)))));
    }

    public long append(LogEntry entry) {
        return files.head(STATE.id())
                .flatMap(head -> files.append(LogAppend.write(head, _ -> entry)))
                .block();
    }

    public long last() {
        return files.head(STATE.id()).block().sequence();
    }

    public void trim(long sequence) {
        STATE.streams()
                .forEach(stream ->
                        files.trim(STATE.id(), stream, sequence, sequence).block());
    }

    /** Reads all that the log holds. */
    List<Long> sequences() throws IOException {
        List<Long> sequences = new ArrayList<>();
        try (LogReader reader = files.read(STATE.id(), STATE.streams().getFirst(), 0)) {
            for (List<LogRecord> records; !(records = reader.next(Duration.ZERO)).isEmpty(); ) {
                records.forEach(record -> sequences.add(record.position().sequence()));
            }
        }
        return sequences;
    }

    @Override
    public void close() {
        files.close();
    }
}
