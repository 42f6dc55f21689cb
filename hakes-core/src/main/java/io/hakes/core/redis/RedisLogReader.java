package io.hakes.core.redis;

import static java.util.Objects.requireNonNull;

import io.hakes.core.log.LogReader;
import io.hakes.core.log.LogRecord;
import io.hakes.core.log.Position;
import java.time.Duration;
import java.util.List;

/** Reads one stream with plain {@code XREAD}. Every replica needs every entry, so there are no consumer groups. */
final class RedisLogReader implements LogReader {
    private static final int BYTES_AT_ONCE = 8 << 20;
    private static final int MAX_COUNT = 256;

    private final StreamReads streams;
    private final String key;
    private long after;

    /** {@code XREAD} can only count entries, so the count follows the size of the last ones. */
    private int count = 1;

    RedisLogReader(StreamReads streams, String key, long after) {
        this.streams = streams;
        this.key = key;
        this.after = after;
    }

    @Override
    public List<LogRecord> next(Duration wait) {
        List<LogRecord> records = requireNonNull(
                        streams.read(key, after + "-0", count, wait).block())
                .stream()
                .map(RedisLogReader::parse)
                .toList();
        if (!records.isEmpty()) {
            after = records.getLast().position().sequence();
            long largest = records.stream().mapToLong(LogRecord::weight).max().orElseThrow();
            count = Math.clamp(BYTES_AT_ONCE / largest, 1, Math.min(MAX_COUNT, 2 * count));
        }
        return records;
    }

    /** It holds no connection between reads. */
    @Override
    public void close() {}

    private static LogRecord parse(StreamReads.Entry stored) {
        long sequence = requireNonNull(stored.id().getTimestamp());
        long previous = Redis.number(stored.field("previous"));
        byte[] entry = stored.field("entry");
        return new LogRecord(
                previous == 0 ? Position.START : new Position(sequence - 1, previous),
                new Position(sequence, Redis.number(stored.field("batch"))),
                entry,
                entry.length + 64L);
    }
}
