package io.hakes.core.worker;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.JsonField;
import io.hakes.core.collection.StoredJson;
import io.hakes.core.log.EntryCodec;
import io.hakes.core.log.LogEntry;
import io.hakes.core.log.LogPosition;
import io.hakes.core.log.LogRecord;
import io.hakes.core.stage.StageCall;
import io.hakes.index.checkpoint.Attachment;
import io.hakes.index.checkpoint.Checkpoint;
import io.hakes.index.checkpoint.CheckpointDirectory;
import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.file.FileFormat;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Table;
import io.hakes.index.rows.TableImage;
import io.hakes.index.rows.TableSize;
import io.hakes.index.rows.TableSource;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The data of one replica: its tables, and the log position that they have reached. It applies log entries, and
 * captures and restores checkpoints. This object's monitor keeps applying and capturing apart, and is taken before any
 * table's. Readers take neither.
 *
 * <p>A checkpoint's manifest is as follows. Version 1 lacks the byte of flags.
 *
 * <pre>
 * long sequence, long batch, bytes the collection as JSON, byte flags,
 * list of ({@link TableSetup}, {@link TableImage})
 * flags: bit 0 if a compaction is pending, bit 1 if an erasure is
 * </pre>
 */
final class ReplicaState implements AutoCloseable {

    static final FileFormat FORMAT = new FileFormat("HAKESCKP", 1, 2);

    private static final int COMPACTION_PENDING = 1;
    private static final int ERASURE_PENDING = 2;

    private final Function<LogEntry.Announce, StageTable> tableFactory;
    private final Map<Integer, StageTable> stages = new ConcurrentHashMap<>();

    /** Each table's setup as of the last checkpoint. An entry is removed when that table's parameters change. */
    private final Map<Integer, TableSetup> setups = new HashMap<>();

    private volatile LogPosition position = LogPosition.START;

    /** Not needed to follow the log. It lets a checkpoint be salvaged when the log and the catalog are gone. */
    private volatile @Nullable CollectionState collection;

    private volatile long unsavedBytes;

    /** The sequence number of the latest compaction request while that is pending; otherwise zero. */
    private volatile long compactionRequest;

    /** The sequence number of the latest erasure request while that is pending; otherwise zero. */
    private volatile long erasureRequest;

    /** The latest erasure request that has been carried out since the tables were opened. Guarded by this. */
    private long erasureCompleted;

    /** Counts the changes that need a checkpoint at once, and how many of them the last checkpoint has saved. */
    private volatile int urgentChanges;

    private volatile int urgentChangesSaved;

    /** Set while an entry is being applied. It stays set if that fails part way, which makes the state unusable. */
    private boolean partlyApplied;

    private boolean closed;

    /**
     * The heap that the tables have reserved, the memory of their unsaved rows, and their total size including files.
     */
    record Footprint(long reserved, long unsaved, long total) {}

    ReplicaState(Function<LogEntry.Announce, StageTable> tableFactory) {
        this.tableFactory = tableFactory;
    }

    /** Opens a checkpoint, and verifies all of its files except the pages. */
    static ReplicaState read(
            CheckpointDirectory directory, boolean writable, Function<LogEntry.Announce, StageTable> tableFactory)
            throws IOException {
        ReplicaState replicaState = new ReplicaState(tableFactory);
        try {
            return directory.read(writable, source -> in -> replicaState.restore(source, in));
        } catch (IOException | RuntimeException e) {
            replicaState.close();
            throw e;
        }
    }

    LogPosition position() {
        return position;
    }

    @Nullable
    StageTable stage(int table) {
        return stages.get(table);
    }

    /** Returns the oldest table. A newer one is still being built. */
    Optional<StageTable> serving() {
        return new TreeMap<>(stages).values().stream().findFirst();
    }

    /** Sets the collection's state, which checkpoints store. Must be called before the first entry is applied. */
    void setCollection(CollectionState state) {
        collection = state;
    }

    CollectionState collection() {
        return requireNonNull(collection);
    }

    List<Table<?>> tables() {
        return stages.values().stream().<Table<?>>map(StageTable::table).toList();
    }

    synchronized List<Attachment> attachments() {
        return setups.values().stream()
                .flatMap(setup -> setup.attachments().stream())
                .toList();
    }

    /** Returns the points and tombstones of the oldest table, which serves, and the bytes of all. */
    StageCall.Size size() {
        return new TreeMap<>(stages)
                .values().stream()
                        .map(StageTable::size)
                        .reduce((oldest, next) -> oldest.plus(new StageCall.Size(0, 0, next.bytes())))
                        .orElse(StageCall.Size.NONE);
    }

    /** Returns the memory of all the tables together. */
    Footprint footprint() {
        long reserved = 0;
        long unsaved = 0;
        long total = 0;
        for (StageTable stage : stages.values()) {
            TableSize size = stage.table().size();
            reserved += size.reservedBytes() + stage.parameterBytes();
            unsaved += size.unsavedBytes();
            total += size.bytes() + stage.parameterBytes();
        }
        return new Footprint(reserved, unsaved, total);
    }

    /**
     * Returns the bytes applied since the last checkpoint. Each entry counts as its size in the log or the size of its
     * rows, whichever is larger.
     */
    long unsavedBytes() {
        return unsavedBytes;
    }

    /** Returns the sequence number of the pending compaction request, or zero. */
    long compactionRequest() {
        return compactionRequest;
    }

    /** Returns the sequence number of the pending erasure request, or zero. */
    long erasureRequest() {
        return erasureRequest;
    }

    /**
     * Tells whether a checkpoint is due at once: the log has requested a compaction, a table was dropped, or the files
     * have an old format.
     */
    boolean needsCheckpoint() {
        return compactionRequest > 0 || urgentChanges != urgentChangesSaved;
    }

    void apply(LogRecord record) {
        long sequence = record.position().sequence();
        LogEntry entry = EntryCodec.decode(record.entry(), sequence);
        Map<Integer, List<Change>> changes = entry instanceof LogEntry.Write write ? write.changes() : Map.of();
        synchronized (this) {
            requireIntact();
            partlyApplied = true;
            configure(entry, sequence);
            changes.keySet().forEach(this::existing);
            long rowBytes = 0;
            for (Map.Entry<Integer, StageTable> stage : stages.entrySet()) {
                rowBytes += stage.getValue().table().apply(sequence, changes.getOrDefault(stage.getKey(), List.of()));
            }
            position = record.position();
            // A change of metadata is a few bytes of log, but its row has all the point's metadata.
            unsavedBytes += Math.max(record.weight(), rowBytes);
            partlyApplied = false;
        }
    }

    /** Marks a compaction request and an erasure request as done. A later request that has arrived stays pending. */
    synchronized void completeRequests(long compaction, long erasure) {
        compactionRequest = compactionRequest == compaction ? 0 : compactionRequest;
        erasureRequest = erasureRequest == erasure ? 0 : erasureRequest;
        erasureCompleted = Math.max(erasureCompleted, erasure);
    }

    /**
     * Takes a snapshot of all the tables at the current position, to be written as a checkpoint.
     *
     * @param committed receives the checkpoint's {@link #coverage} once it is durable
     */
    synchronized Checkpoint capture(Consumer<CheckpointCoverage> committed) {
        requireIntact();
        LogPosition at = position;
        CollectionState state = collection();
        boolean compactionPending = compactionRequest > 0;
        int flags = (compactionPending ? COMPACTION_PENDING : 0) | (erasureRequest > 0 ? ERASURE_PENDING : 0);
        CheckpointCoverage coverage = coverage();
        long bytes = unsavedBytes;
        int urgent = urgentChanges;
        List<TableImage> images = new ArrayList<>();
        List<Consumer<Encoder>> parts = new ArrayList<>();
        stages.forEach((number, stage) -> {
            TableSetup setup = setups.computeIfAbsent(number, _ -> new TableSetup(stage));
            images.add(stage.table().capture());
            parts.add(((Consumer<Encoder>) setup::write).andThen(images.getLast()::write));
        });
        return new Checkpoint(
                images,
                attachments(),
                out -> out.writeLong(at.sequence())
                        .writeLong(at.batch())
                        .writeBytes(StoredJson.write(state))
                        .writeByte(flags)
                        .writeList(parts, Consumer::accept),
                () -> {
                    saved(bytes, urgent);
                    committed.accept(coverage);
                });
    }

    /**
     * Returns the coverage of a checkpoint that is taken now. While a compaction is pending it reports no writes as
     * covered, since coverage past the request would be taken to mean that the compaction is done.
     */
    synchronized CheckpointCoverage coverage() {
        return new CheckpointCoverage(
                compactionRequest > 0 ? 0 : position.sequence(),
                erasureRequest > 0 ? erasureCompleted : position.sequence());
    }

    /** Releases the memory and the files. A call that is under way keeps what it reads until it ends. */
    @Override
    public synchronized void close() {
        closed = true;
        stages.values().forEach(StageTable::close);
    }

    private synchronized void saved(long bytes, int urgent) {
        unsavedBytes -= bytes;
        urgentChangesSaved = urgent;
    }

    private synchronized ReplicaState restore(TableSource source, Decoder in) throws IOException {
        position = new LogPosition(in.readLong(), in.readLong());
        collection = JsonField.read(in, CollectionState.class);
        int flags = source.listsRows() ? 0 : in.readByte();
        compactionRequest = (flags & COMPACTION_PENDING) != 0 ? position.sequence() : 0;
        erasureRequest = (flags & ERASURE_PENDING) != 0 ? position.sequence() : 0;
        urgentChanges = source.listsRows() ? 1 : 0;
        for (int left = in.readInt(); left > 0; left--) {
            TableSetup.Stored setup = TableSetup.read(source, in);
            if (setup.entries().isEmpty() || !(setup.entries().getFirst() instanceof LogEntry.Announce announce)) {
                throw new IllegalArgumentException("a table lacks its announcement");
            }
            setup.entries().forEach(entry -> configure(entry, 0));
            StageTable stage = existing(announce.table());
            setups.put(announce.table(), new TableSetup(stage, setup));
            stage.table().restore(source, in);
        }
        return this;
    }

    private synchronized void configure(LogEntry entry, long sequence) {
        switch (entry) {
            case LogEntry.Write _ -> {}
            case LogEntry.Announce announce -> {
                StageTable stage = tableFactory.apply(announce);
                if (announce.table() > 0) {
                    stage.table().startFilling();
                }
                drop(announce.table());
                stages.put(announce.table(), stage);
            }
            case LogEntry.Keep(int table) -> {
                existing(table).table().finishFilling();
                List.copyOf(stages.keySet()).stream()
                        .filter(number -> number != table)
                        .forEach(this::drop);
            }
            case LogEntry.Parameters parameters -> {
                existing(parameters.table()).configure(parameters);
                setups.remove(parameters.table());
            }
            case LogEntry.Checkpoint _ -> compactionRequest = sequence;
            case LogEntry.Erase _ -> erasureRequest = sequence;
        }
    }

    private synchronized void drop(int table) {
        if (stages.remove(table) instanceof StageTable dropped) {
            setups.remove(table);
            dropped.close();
            // Only a checkpoint deletes the dropped table's files.
            urgentChanges++;
        }
    }

    private void requireIntact() {
        if (closed || partlyApplied) {
            throw new IllegalStateException(closed ? "the replica is closed" : "an entry was applied only in part");
        }
    }

    private StageTable existing(int table) {
        StageTable stage = stages.get(table);
        if (stage == null) {
            throw new IllegalArgumentException("the log names table " + table + ", which it never announced");
        }
        return stage;
    }
}
