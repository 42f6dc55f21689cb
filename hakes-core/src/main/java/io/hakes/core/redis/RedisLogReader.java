package io.hakes.core.redis;

import static java.util.Objects.requireNonNull;

import io.hakes.core.log.LogReader;
import io.hakes.core.log.LogRecord;
import io.hakes.core.log.Position;
import java.time.Duration;
import java.util.List;

/** Reads one stream with plain {@code XREAD}. Every replica needs every entry, so there are no consumer groups. */
final class RedisLogReader implements LogReader {
    private static final Redis.Script FIT = Redis.Script.named("log-fit");
    private static final int MAX_COUNT = 256;

    /** After a pause this long, much may have been written that is nothing like the last entries. */
    private static final long LONG_PAUSE_NANOS = Duration.ofMillis(50).toNanos();

    private final Redis redis;
    private final String key;
    private long after;

    /** {@code XREAD} can only count entries, so the count follows the size of the last ones. */
    private int count = 1;

    /** The bytes that had been written to the stream up to the last entry read. */
    private long written;

    private boolean behind;
    private long readAt;

    RedisLogReader(Redis redis, String key, long after) {
        this.redis = redis;
        this.key = key;
        this.after = after;
    }

    @Override
    public List<LogRecord> next(Duration wait) {
        int wanted = count > 2 && (behind || System.nanoTime() - readAt > LONG_PAUSE_NANOS) ? countThatFits() : count;
        List<StreamReads.Entry> entries = requireNonNull(
                redis.streams().read(key, after + "-0", wanted, wait).block());
        List<LogRecord> records = entries.stream().map(RedisLogReader::parse).toList();
        readAt = System.nanoTime();
        behind = records.size() == wanted;
        if (!records.isEmpty()) {
            after = records.getLast().position().sequence();
            written = Redis.number(entries.getLast().field("offset"));
            long largest = records.stream().mapToLong(LogRecord::weight).max().orElseThrow();
            count = Math.clamp(BYTES_AT_ONCE / largest, 1, Math.min(MAX_COUNT, 2 * count));
        }
        return records;
    }

    /** It holds no connection between reads. */
    @Override
    public void close() {}

    private int countThatFits() {
        List<byte[]> reply = redis.run(FIT, List.of(key), List.of(after, written, count, BYTES_AT_ONCE))
                .block();
        return (int) Redis.number(requireNonNull(reply).getFirst());
    }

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
