package io.hakes.core.log;

/**
 * One encoded entry with its position, as a {@link LogReader} returns it.
 *
 * @param previous the position of the entry before it in this stream, or {@link LogPosition#START}. If the replica is
 *     at any other position, the log has a gap or has diverged from it
 * @param position this entry's position
 * @param entry the encoded {@link LogEntry}
 * @param weight the bytes of log that cannot be trimmed until a checkpoint covers this entry
 */
public record LogRecord(LogPosition previous, LogPosition position, byte[] entry, long weight) {}
