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
 * Verifies all of a collection's log when it is opened, and truncates a write that a crash left unfinished. A fault at
 * or before the {@link DurabilityWatermark} cannot be an unfinished write: it is reported as damage, and no file is
 * changed.
 */
final class LogRecovery {
    private static final Logger LOG = LoggerFactory.getLogger(LogRecovery.class);

    private final Path directory;
    private final List<LogSegment> segments = new ArrayList<>();
    private DurabilityWatermark watermark = DurabilityWatermark.NONE;
    private @Nullable CorruptFileException watermarkDamage;
    private @Nullable LogHead head;
    /** The offset in the last segment up to which the watermark confirms that frames have been synced. */
    private long syncedBytes;

    private LogRecovery(Path directory) {
        this.directory = directory;
    }

    /** Recovers the log and returns its durable state, which has no segments if the log was never created. */
    static DurableLogState run(Path directory) throws IOException {
        LogRecovery recovery = new LogRecovery(directory);
        recovery.readWatermark();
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

    /** Tells whether a segment is left over from a trim that failed to delete it. File names sort by first write. */
    private boolean isTrimmed(Path file) {
        return !watermark.equals(DurabilityWatermark.NONE)
                && file.compareTo(LogSegment.path(directory, watermark.first())) < 0;
    }

    private void readWatermark() throws IOException {
        if (!Files.exists(DurabilityWatermark.path(directory))) {
            LOG.warn(
                    "{} is missing, so the log is taken to end at its last intact write",
                    DurabilityWatermark.path(directory));
            return;
        }
        try {
            watermark = DurabilityWatermark.read(directory);
        } catch (CorruptFileException e) {
            watermarkDamage = e;
        }
    }

    private void scan(LogSegment.Opened opened) throws IOException {
        LogSegment segment = opened.segment();
        if (segments.isEmpty()) {
            if (segment.first() > watermark.first()) {
                throw missing(watermark.first());
            }
        } else if (segment.first() != sequence() + 1) {
            throw missingNextWrite();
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
                syncedBytes = sequence() <= watermark.last() ? end : syncedBytes;
            }
        }
        segments.add(segment.endingAt(end));
    }

    private DurableLogState finish() throws IOException {
        if (segments.isEmpty()) {
            if (watermark.last() > 0) {
                throw missing(watermark.first());
            }
            if (watermarkDamage != null) {
                throw watermarkDamage;
            }
            return new DurableLogState(null, List.of());
        }
        if (sequence() < watermark.last()) {
            throw missingNextWrite();
        }
        repairTail(segments.getLast());
        DurableLogState durableState = new DurableLogState(head, List.copyOf(segments));
        if (watermark.equals(DurabilityWatermark.NONE)) {
            durableState.watermark().create(directory);
        } else {
            durableState.watermark().overwrite(directory, false);
        }
        return durableState;
    }

    /** Truncates a torn write, and syncs the complete writes before it, since they are about to be served. */
    private void repairTail(LogSegment last) throws IOException {
        long torn = Files.size(last.file()) - last.end();
        if (watermarkDamage != null) {
            if (torn > 0) {
                throw watermarkDamage;
            }
            LOG.warn("{}; making it anew from the log", watermarkDamage.getMessage());
        }
        if (torn > 0) {
            LOG.warn("Cutting {} bytes of an unfinished write from the end of {}", torn, last.file());
        }
        try (FileChannel channel = FileChannel.open(last.file(), StandardOpenOption.READ, StandardOpenOption.WRITE);
                Arena arena = Arena.ofConfined()) {
            // Write these bytes again. A failed sync may have left them in the page cache marked as clean, and a second
            // sync would then skip them.
            MemorySegment maybeUnsynced =
                    Framing.readFully(channel, syncedBytes, arena.allocate(last.end() - syncedBytes));
            DurableFiles.writeFully(channel.position(syncedBytes), maybeUnsynced.asByteBuffer());
            channel.truncate(last.end()).force(true);
        }
    }

    private long sequence() {
        return head == null ? 0 : head.sequence();
    }

    private CorruptFileException missing(long first) {
        return new CorruptFileException(LogSegment.path(directory, first), "it is missing");
    }

    private CorruptFileException missingNextWrite() throws IOException {
        LogSegment last = segments.getLast();
        return last.missingWrite(sequence() + 1, last.end());
    }
}
