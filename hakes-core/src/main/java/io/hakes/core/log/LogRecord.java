package io.hakes.core.log;

/**
 * One entry as a follower reads it.
 *
 * @param previous the entry before it in this stream, or {@link LogPosition#START}; a follower that stands anywhere
 *     else has met a gap or another history
 * @param position its own place
 * @param entry the encoded {@link LogEntry}
 * @param weight the bytes of log that cannot be trimmed until a checkpoint covers this entry
 */
public record LogRecord(LogPosition previous, LogPosition position, byte[] entry, long weight) {}
