package io.hakes.core.redis;

import static java.util.Objects.requireNonNull;

import io.hakes.core.log.LogReader;
import io.hakes.core.log.LogRecord;
import io.hakes.core.log.Position;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.springframework.data.redis.connection.ReactiveRedisConnection;
import org.springframework.data.redis.connection.stream.ByteBufferRecord;
import org.springframework.data.redis.connection.stream.ReadOffset;
import org.springframework.data.redis.connection.stream.StreamOffset;
import org.springframework.data.redis.connection.stream.StreamReadOptions;
import org.springframework.data.redis.util.ByteUtils;

/**
 * A plain {@code XREAD} loop. A blocking read stalls its connection, so each reader has its own; and every replica
 * needs every entry, so there are no consumer groups.
 */
final class RedisLogReader implements LogReader {
    private static final int BYTES_AT_ONCE = 8 << 20;
    private static final int MAX_COUNT = 256;

    private final ReactiveRedisConnection connection;
    private final byte[] key;
    private long after;
    /** {@code XREAD} can only count entries, so the count follows the size of the last ones. */
    private int count = 1;

    RedisLogReader(ReactiveRedisConnection connection, String key, long after) {
        this.connection = connection;
        this.key = key.getBytes(StandardCharsets.UTF_8);
        this.after = after;
    }

    @Override
    @SuppressWarnings("unchecked") // xRead takes generic varargs.
    public List<LogRecord> next(Duration wait) {
        // To Redis a wait of zero means for ever. With no wait at all, Spring would use the shared connection, where
        // leases and writes would queue behind megabytes of entries.
        StreamReadOptions options =
                StreamReadOptions.empty().count(count).block(Duration.ofMillis(Math.max(1, wait.toMillis())));
        List<LogRecord> records = requireNonNull(connection
                .streamCommands()
                .xRead(options, StreamOffset.create(ByteBuffer.wrap(key), ReadOffset.from(after + "-0")))
                .map(RedisLogReader::parse)
                .collectList()
                .onErrorMap(Redis::unavailable)
                .block());
        if (!records.isEmpty()) {
            after = records.getLast().position().sequence();
            long largest = records.stream().mapToLong(LogRecord::weight).max().orElseThrow();
            count = Math.clamp(BYTES_AT_ONCE / largest, 1, Math.min(MAX_COUNT, 2 * count));
        }
        return records;
    }

    @Override
    public void close() {
        connection.close();
    }

    private static LogRecord parse(ByteBufferRecord record) {
        Map<String, byte[]> fields = new HashMap<>();
        record.getValue()
                .forEach((name, value) -> fields.put(Redis.text(ByteUtils.getBytes(name)), ByteUtils.getBytes(value)));
        Function<String, byte[]> field = name -> requireNonNull(fields.get(name), name);
        long sequence = requireNonNull(record.getId().getTimestamp());
        long previous = Redis.number(field.apply("previous"));
        byte[] entry = field.apply("entry");
        return new LogRecord(
                previous == 0 ? Position.START : new Position(sequence - 1, previous),
                new Position(sequence, Redis.number(field.apply("batch"))),
                entry,
                entry.length + 64L);
    }
}
