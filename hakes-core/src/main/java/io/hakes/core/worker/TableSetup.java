package io.hakes.core.worker;

import io.hakes.core.log.EntryCodec;
import io.hakes.core.log.LogEntry;
import io.hakes.index.checkpoint.Attachment;
import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.rows.TableSource;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The part of a checkpoint that recreates an empty {@link StageTable}: the {@link LogEntry.Announce} that created the
 * table, and the log entries with its search parameters. Once there is an index these run to tens of megabytes, so they
 * then have a file of their own, which is written only when they change.
 *
 * <pre>optional string: that file's name; then the entries as a list of bytes, in that file or else inline</pre>
 *
 * Version 1 of the manifest has only the list.
 */
final class TableSetup {

    private final Consumer<Encoder> entries;
    private final @Nullable Attachment attachment;

    /** A setup as it was read from a checkpoint: the entries, and the name of their file if they have one. */
    record Stored(List<LogEntry> entries, @Nullable String file) {}

    /** Captures a table's current setup. */
    TableSetup(StageTable stage) {
        List<Supplier<LogEntry>> described = stage.setupEntries();
        entries = out -> out.writeList(described, (entry, to) -> to.writeBytes(EntryCodec.encode(entry.get())));
        boolean hasIndex = described.getFirst().get() instanceof LogEntry.Announce announce
                && announce.insertParameters().length > 0;
        attachment = hasIndex ? new Attachment(entries) : null;
    }

    /** Captures the setup of a table that has just been restored, and reuses its existing file. */
    TableSetup(StageTable stage, Stored stored) {
        this(stage);
        if (attachment != null && stored.file() instanceof String file) {
            attachment.storedAs(file);
        }
    }

    static Stored read(TableSource source, Decoder in) throws IOException {
        String file = source.listsRows() ? null : in.readOptional(Decoder::readString);
        return new Stored(
                file == null ? readEntries(in) : Attachment.read(source.directory(), file, TableSetup::readEntries),
                file);
    }

    List<Attachment> attachments() {
        return attachment == null ? List.of() : List.of(attachment);
    }

    void write(Encoder out) {
        out.writeOptional(attachment, Attachment::writeName);
        if (attachment == null) {
            entries.accept(out);
        }
    }

    private static List<LogEntry> readEntries(Decoder in) {
        return in.readList(from -> EntryCodec.decode(from.readBytes(), 0));
    }
}
