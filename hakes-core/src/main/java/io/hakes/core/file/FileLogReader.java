package io.hakes.core.file;

import io.hakes.core.collection.StreamId;
import io.hakes.core.log.LogReader;
import io.hakes.core.log.LogRecord;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Reads one stream's entries from a {@link CollectionLog}, never past what is durable. While the reader keeps up, the
 * log offers it each new entry in memory. If it falls behind, it reads the files until it has caught up.
 */
final class FileLogReader implements LogReader {
    /** Bounds the heap that a stalled reader can hold in offered entries. */
    private static final long MAX_OFFERED_BYTES = BYTES_AT_ONCE;

    /** A durable frame, the first sequence number of its segment, and the offset of its end there. */
    private record Offered(LogFrame frame, long segmentFirst, long end) {
        /** Includes an estimate for the objects around the entry. */
        long bytes() {
            return 256L + (frame.part() instanceof LogFrame.Part part ? part.entry().length : 0);
        }
    }

    private final CollectionLog log;
    private final StreamId stream;
    /** In order, with gaps where the queue was full. The log's writer adds to it, and the reader's thread takes. */
    private final Queue<Offered> offered = new ConcurrentLinkedQueue<>();

    private final AtomicLong offeredBytes = new AtomicLong();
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
        List<LogRecord> records = new ArrayList<>();
        DurableLogState durableState = log.durableState();
        if (!takeOffered(records) && !hasMore(durableState)) {
            try {
                log.awaitChange(durableState, wait);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new java.io.InterruptedIOException();
            }
        }
        while (records.isEmpty() && hasMore(log.durableState())) {
            if (!takeOffered(records)) {
                read(segmentAfter(log.durableState()), records);
            }
        }
        return records;
    }

    @Override
    public void close() {
        log.closeReader(this);
    }

    /** Queues the frames that have just been appended to a segment, as far as there is room for them. */
    void offer(LogSegment before, List<LogFrame.Encoded> frames) {
        long end = before.end();
        for (LogFrame.Encoded frame : frames) {
            end += frame.size();
            Offered next = new Offered(frame.asReadFor(stream), before.first(), end);
            if (offeredBytes.get() + next.bytes() <= MAX_OFFERED_BYTES) {
                offeredBytes.addAndGet(next.bytes());
                offered.add(next);
            }
        }
    }

    /** Consumes the offered frames up to the first gap, and tells whether the reader has advanced. */
    private boolean takeOffered(List<LogRecord> records) {
        long start = after;
        long taken = 0;
        while (offered.peek() instanceof Offered next && next.frame().position().sequence() <= after + 1) {
            offered.remove();
            taken += next.bytes();
            if (next.frame().position().sequence() > after) {
                after++;
                segmentFirst = next.segmentFirst();
                offset = next.end();
                next.frame().record().ifPresent(records::add);
            }
        }
        offeredBytes.addAndGet(-taken);
        return after > start;
    }

    private boolean hasMore(DurableLogState durableState) {
        return durableState.sequence() > after;
    }

    /** Returns the segment that holds the next frame, or the oldest if that frame has been trimmed. */
    private LogSegment segmentAfter(DurableLogState durableState) {
        LogSegment segment = durableState.segments().reversed().stream()
                .filter(each -> each.first() <= after + 1)
                .findFirst()
                .orElse(durableState.segments().getFirst());
        if (segment.first() != segmentFirst) {
            segmentFirst = segment.first();
            offset = segment.start();
            after = Math.max(after, segment.first() - 1);
        }
        return segment;
    }

    private void read(LogSegment segment, List<LogRecord> records) throws IOException {
        if (!hasMore(log.durableState())) {
            return;
        }
        try (FileChannel channel = FileChannel.open(segment.file())) {
            long stop = Math.min(segment.end(), offset + BYTES_AT_ONCE);
            do {
                LogFrame frame = LogFrame.read(segment.file(), channel, offset, stream);
                if (frame == null) {
                    throw segment.missingWrite(after + 1, offset);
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
