package io.hakes.core.redis;

import static java.util.Objects.requireNonNull;

import io.hakes.core.log.LogPosition;
import io.hakes.core.log.LogReader;
import io.hakes.core.log.LogRecord;
import java.time.Duration;
import java.util.List;

/**
 * The {@link LogReader} of a cluster, which reads one stream with plain {@code XREAD}. Every replica needs every entry,
 * so there are no consumer groups.
 */
final class RedisLogReader implements LogReader {
    private static final RedisScripts.Script FIT = RedisScripts.Script.named("log-fit");
    private static final int MAX_COUNT = 256;

    /** After a pause this long, the sizes of the last entries no longer predict those of the next. */
    private static final long LONG_PAUSE_NANOS = Duration.ofMillis(50).toNanos();

    private final RedisScripts redis;
    private final String key;
    private long after;

    /** How many entries to ask for. {@code XREAD} has no byte limit, so this adapts to the size of the last entries. */
    private int count = 1;

    /** The bytes that had been written to the stream up to the last entry read. */
    private long written;

    private boolean behind;
    private long readAt;

    RedisLogReader(RedisScripts redis, String key, long after) {
        this.redis = redis;
        this.key = key;
        this.after = after;
    }

    @Override
    public List<LogRecord> next(Duration wait) {
        int wanted = count > 2 && (behind || System.nanoTime() - readAt > LONG_PAUSE_NANOS) ? countThatFits() : count;
        List<StreamReadPool.Entry> entries = requireNonNull(
                redis.streams().read(key, after + "-0", wanted, wait).block());
        List<LogRecord> records = entries.stream().map(RedisLogReader::parse).toList();
        readAt = System.nanoTime();
        behind = records.size() == wanted;
        if (!records.isEmpty()) {
            after = records.getLast().position().sequence();
            written = RedisScripts.number(entries.getLast().field("offset"));
            long largest = records.stream().mapToLong(LogRecord::weight).max().orElseThrow();
            count = Math.clamp(BYTES_AT_ONCE / largest, 1, Math.min(MAX_COUNT, 2 * count));
        }
        return records;
    }

    /** Does nothing, since the reader holds no connection between reads. */
    @Override
    public void close() {}

    private int countThatFits() {
        List<byte[]> reply = redis.run(FIT, List.of(key), List.of(after, written, count, BYTES_AT_ONCE))
                .block();
        return (int) RedisScripts.number(requireNonNull(reply).getFirst());
    }

    private static LogRecord parse(StreamReadPool.Entry stored) {
        long sequence = requireNonNull(stored.id().getTimestamp());
        long previous = RedisScripts.number(stored.field("previous"));
        byte[] entry = stored.field("entry");
        return new LogRecord(
                previous == 0 ? LogPosition.START : new LogPosition(sequence - 1, previous),
                new LogPosition(sequence, RedisScripts.number(stored.field("batch"))),
                entry,
                entry.length + 64L);
    }
}
