package io.hakes.core.file;

import io.hakes.core.log.LogHead;
import io.hakes.index.CorruptFileException;
import io.hakes.index.file.DurableFiles;
import io.hakes.index.log.Framing;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Verifies a collection's log from end to end, and cuts off what a crash left unfinished. The
 * {@link DurabilityWatermark} tells the two apart: whatever is wrong up to it is damage, and then no file is changed.
 */
final class LogRecovery {
    private static final Logger LOG = LoggerFactory.getLogger(LogRecovery.class);

    private final Path directory;
    private final List<LogSegment> segments = new ArrayList<>();
    private DurabilityWatermark mark = DurabilityWatermark.NONE;
    private @Nullable CorruptFileException markDamage;
    private @Nullable LogHead head;
    /** Where the frames of the last segment that the watermark vouches for end. */
    private long syncedBytes;

    private LogRecovery(Path directory) {
        this.directory = directory;
    }

    /** Returns all that is durable, which has no segment if the log was never begun. */
    static DurableLogState run(Path directory) throws IOException {
        LogRecovery recovery = new LogRecovery(directory);
        recovery.readMark();
        List<Path> trimmed = new ArrayList<>();
        for (Path file : DurableFiles.list(directory)) {
            if (file.toString().endsWith(LogSegment.SUFFIX)) {
                if (recovery.isTrimmed(file)) {
                    trimmed.add(file);
                } else {
                    recovery.scan(LogSegment.open(file));
                }
            }
        }
        DurableLogState durableState = recovery.finish();
        for (Path file : trimmed) {
            DurableFiles.delete(file);
        }
        return durableState;
    }

    /** A trim may have failed to delete a segment, and then gone on to delete the next. Names sort by first write. */
    private boolean isTrimmed(Path file) {
        return !mark.equals(DurabilityWatermark.NONE) && file.compareTo(LogSegment.path(directory, mark.first())) < 0;
    }

    private void readMark() throws IOException {
        if (!Files.exists(DurabilityWatermark.path(directory))) {
            LOG.warn(
                    "{} is missing, so the log is taken to end at its last intact write",
                    DurabilityWatermark.path(directory));
            return;
        }
        try {
            mark = DurabilityWatermark.read(directory);
        } catch (CorruptFileException e) {
            markDamage = e;
        }
    }

    private void scan(LogSegment.Opened opened) throws IOException {
        LogSegment segment = opened.segment();
        if (segments.isEmpty()) {
            if (segment.first() > mark.first()) {
                throw missing(mark.first());
            }
        } else if (segment.first() != sequence() + 1) {
            throw lacksNextWrite();
        }
        head = opened.head();
        long end = segment.start();
        syncedBytes = end;
        try (FileChannel channel = FileChannel.open(segment.file())) {
            for (LogFrame frame; (frame = LogFrame.read(segment.file(), channel, end, null)) != null; ) {
                if (!frame.follows(head)) {
                    throw new CorruptFileException(segment.file(), "the record at byte " + end + " is out of order");
                }
                head = LogFrame.advance(head, frame.position(), frame.state());
                end += frame.size();
                syncedBytes = sequence() <= mark.last() ? end : syncedBytes;
            }
        }
        segments.add(segment.endingAt(end));
    }

    private DurableLogState finish() throws IOException {
        if (segments.isEmpty()) {
            if (mark.last() > 0) {
                throw missing(mark.first());
            }
            if (markDamage != null) {
                throw markDamage;
            }
            return new DurableLogState(null, List.of());
        }
        if (sequence() < mark.last()) {
            throw lacksNextWrite();
        }
        settle(segments.getLast());
        DurableLogState durableState = new DurableLogState(head, List.copyOf(segments));
        if (mark.equals(DurabilityWatermark.NONE)) {
            durableState.watermark().create(directory);
        } else {
            durableState.watermark().overwrite(directory, false);
        }
        return durableState;
    }

    /** Cuts off a torn write, and makes the whole ones before it durable, for they are about to be served. */
    private void settle(LogSegment last) throws IOException {
        long torn = Files.size(last.file()) - last.end();
        if (markDamage != null) {
            if (torn > 0) {
                throw markDamage;
            }
            LOG.warn("{}; making it anew from the log", markDamage.getMessage());
        }
        if (torn > 0) {
            LOG.warn("Cutting {} bytes of an unfinished write from the end of {}", torn, last.file());
        }
        try (FileChannel channel = FileChannel.open(last.file(), StandardOpenOption.READ, StandardOpenOption.WRITE);
                Arena arena = Arena.ofConfined()) {
            // A failed sync may have left these in the cache and marked as clean. A second sync would skip them.
            MemorySegment unsure = Framing.readFully(channel, syncedBytes, arena.allocate(last.end() - syncedBytes));
            DurableFiles.writeFully(channel.position(syncedBytes), unsure.asByteBuffer());
            channel.truncate(last.end()).force(true);
        }
    }

    private long sequence() {
        return head == null ? 0 : head.sequence();
    }

    private CorruptFileException missing(long first) {
        return new CorruptFileException(LogSegment.path(directory, first), "it is missing");
    }

    private CorruptFileException lacksNextWrite() throws IOException {
        LogSegment last = segments.getLast();
        return last.lacks(sequence() + 1, last.end());
    }
}
