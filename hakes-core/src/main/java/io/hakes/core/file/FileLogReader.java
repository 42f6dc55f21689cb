package io.hakes.core.file;

import io.hakes.core.collection.StreamId;
import io.hakes.core.log.LogReader;
import io.hakes.core.log.LogRecord;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Reads one stream's share of a collection's frames, never past what is durable. */
final class FileLogReader implements LogReader {
    private static final int BYTES_AT_ONCE = 4 << 20;

    private final CollectionLog log;
    private final StreamId stream;
    private long after;
    /** The first sequence number of the segment that {@link #offset} is in. */
    private long segmentFirst;

    private long offset;

    FileLogReader(CollectionLog log, StreamId stream, long after) {
        this.log = log;
        this.stream = stream;
        this.after = after;
    }

    @Override
    public List<LogRecord> next(Duration wait) throws IOException {
        Tail tail = log.tail();
        if (!hasMore(tail)) {
            try {
                log.awaitChange(tail, wait);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new java.io.InterruptedIOException();
            }
        }
        List<LogRecord> records = new ArrayList<>();
        while (records.isEmpty() && hasMore(log.tail())) {
            read(segmentAfter(log.tail()), records);
        }
        return records;
    }

    @Override
    public void close() {}

    private boolean hasMore(Tail tail) {
        return tail.sequence() > after;
    }

    /** Returns the segment that holds the next frame, or the oldest if that frame has been trimmed. */
    private Segment segmentAfter(Tail tail) {
        Segment segment = tail.segments().reversed().stream()
                .filter(each -> each.first() <= after + 1)
                .findFirst()
                .orElse(tail.segments().getFirst());
        if (segment.first() != segmentFirst) {
            segmentFirst = segment.first();
            offset = segment.start();
            after = Math.max(after, segment.first() - 1);
        }
        return segment;
    }

    private void read(Segment segment, List<LogRecord> records) throws IOException {
        if (!hasMore(log.tail())) {
            return;
        }
        try (FileChannel channel = FileChannel.open(segment.file())) {
            long stop = Math.min(segment.end(), offset + BYTES_AT_ONCE);
            do {
                Frame frame = Frame.read(segment.file(), channel, offset, stream);
                if (frame == null) {
                    throw segment.lacks(after + 1, offset);
                }
                offset += frame.size();
                if (frame.position().sequence() > after) {
                    after = frame.position().sequence();
                    frame.record().ifPresent(records::add);
                }
            } while (offset < stop);
        }
    }
}
