package io.hakes.core.worker;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.JsonField;
import io.hakes.core.collection.StoredJson;
import io.hakes.core.log.EntryCodec;
import io.hakes.core.log.LogEntry;
import io.hakes.core.log.LogRecord;
import io.hakes.core.log.Position;
import io.hakes.core.stage.Call;
import io.hakes.index.file.FileFormat;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Table;
import io.hakes.index.rows.TableImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The tables of one stream, and the place in the log that they have reached. Applying an entry and capturing a
 * checkpoint exclude each other by this object's monitor, which is taken before any table's. Readers take neither.
 *
 * <p>A checkpoint's manifest is:
 *
 * <pre>
 * long sequence, long batch, bytes the collection as JSON,
 * list of (list of entries that describe a table, the table's image)
 * </pre>
 */
final class Tables {
    static final FileFormat FORMAT = new FileFormat("HAKESCKP", 1, 1);

    private final Function<LogEntry.Announce, Stage> newStage;
    private final Map<Integer, Stage> stages = new ConcurrentHashMap<>();
    private volatile Position position = Position.START;

    /** Not needed to follow the log. It lets a checkpoint be salvaged when the log and the catalog are gone. */
    private volatile @Nullable CollectionState collection;

    private volatile long unsavedBytes;
    private volatile boolean compactionAsked;
    /** Set while an entry is being applied, and so left set by one that failed half way. */
    private boolean torn;

    /** All the tables at one position, ready to be written beside further entries. */
    record Image(Position position, CollectionState collection, long bytes, Map<TableImage, List<LogEntry>> tables) {
        void write(Path manifest) throws IOException {
            TableImage.checkpoint(
                    manifest,
                    FORMAT,
                    tables.keySet(),
                    out -> out.writeLong(position.sequence())
                            .writeLong(position.batch())
                            .writeBytes(StoredJson.write(collection))
                            .writeList(
                                    tables.entrySet(),
                                    (table, to) -> table.getKey()
                                            .write(to.writeList(
                                                    table.getValue(),
                                                    (entry, _) -> to.writeBytes(EntryCodec.encode(entry))))));
        }
    }

    Tables(Function<LogEntry.Announce, Stage> newStage) {
        this.newStage = newStage;
    }

    /** Opens a checkpoint, verifying every file of it. */
    static Tables read(Path manifest, Function<LogEntry.Announce, Stage> newStage) throws IOException {
        return FORMAT.read(manifest, in -> {
            Tables tables = new Tables(newStage);
            tables.position = new Position(in.readLong(), in.readLong());
            tables.collection = JsonField.read(in, CollectionState.class);
            for (int left = in.readInt(); left > 0; left--) {
                List<LogEntry> entries = in.readList(from -> EntryCodec.decode(from.readBytes(), 0));
                if (entries.isEmpty() || !(entries.getFirst() instanceof LogEntry.Announce announce)) {
                    throw new IllegalArgumentException("a table lacks its announcement");
                }
                entries.forEach(tables::configure);
                tables.existing(announce.table()).table().restore(requireNonNull(manifest.getParent()), in);
            }
            return tables;
        });
    }

    Position position() {
        return position;
    }

    @Nullable
    Stage stage(int table) {
        return stages.get(table);
    }

    /** Returns the oldest table. A newer one is still being built. */
    Optional<Stage> serving() {
        return new TreeMap<>(stages).values().stream().findFirst();
    }

    /** Must be called before the first entry is applied. */
    void belongTo(CollectionState state) {
        collection = state;
    }

    CollectionState collection() {
        return requireNonNull(collection);
    }

    List<Table<?>> tables() {
        return stages.values().stream().<Table<?>>map(Stage::table).toList();
    }

    /** Returns the points and tombstones of the oldest table, which serves, and the bytes of all. */
    Call.Size size() {
        return new TreeMap<>(stages)
                .values().stream()
                        .map(Stage::size)
                        .reduce((oldest, next) -> oldest.plus(new Call.Size(0, 0, next.bytes())))
                        .orElse(Call.Size.NONE);
    }

    /** Returns the bytes that have been applied since the last checkpoint: of log, or of rows where that is more. */
    long unsavedBytes() {
        return unsavedBytes;
    }

    boolean isCompactionAsked() {
        return compactionAsked;
    }

    void apply(LogRecord record) {
        long sequence = record.position().sequence();
        LogEntry entry = EntryCodec.decode(record.entry(), sequence);
        Map<Integer, List<Change>> changes = entry instanceof LogEntry.Write write ? write.changes() : Map.of();
        synchronized (this) {
            torn = true;
            configure(entry);
            changes.keySet().forEach(this::existing);
            long rowBytes = 0;
            for (Map.Entry<Integer, Stage> stage : stages.entrySet()) {
                rowBytes += stage.getValue().table().apply(sequence, changes.getOrDefault(stage.getKey(), List.of()));
            }
            position = record.position();
            // A change of metadata is a few bytes of log, but copies a whole row.
            unsavedBytes += Math.max(record.weight(), rowBytes);
            torn = false;
        }
    }

    /** Returns whether a compaction has been asked for, and forgets it. */
    synchronized boolean takeCompactionRequest() {
        boolean asked = compactionAsked;
        compactionAsked = false;
        return asked;
    }

    /** Returns null if a compaction is owed, since a checkpoint past the request would be taken as its answer. */
    synchronized @Nullable Image capture() {
        if (torn) {
            throw new IllegalStateException("an entry was applied only in part");
        }
        if (compactionAsked) {
            return null;
        }
        Map<TableImage, List<LogEntry>> images = new LinkedHashMap<>();
        stages.values().forEach(stage -> images.put(stage.table().capture(), stage.describe()));
        return new Image(position, collection(), unsavedBytes, images);
    }

    synchronized void saved(Image image) {
        unsavedBytes -= image.bytes();
    }

    private void configure(LogEntry entry) {
        switch (entry) {
            case LogEntry.Write _ -> {}
            case LogEntry.Announce announce -> {
                Stage stage = newStage.apply(announce);
                if (announce.table() > 0) {
                    stage.table().startFilling();
                }
                stages.put(announce.table(), stage);
            }
            case LogEntry.Keep(int table) -> {
                existing(table).table().finishFilling();
                // A checkpoint is what deletes the files of a dropped table.
                compactionAsked |= stages.keySet().retainAll(Set.of(table));
            }
            case LogEntry.Parameters parameters -> existing(parameters.table()).configure(parameters);
            case LogEntry.Checkpoint _ -> compactionAsked = true;
        }
    }

    private Stage existing(int table) {
        Stage stage = stages.get(table);
        if (stage == null) {
            throw new IllegalArgumentException("the log names table " + table + ", which it never announced");
        }
        return stage;
    }
}
