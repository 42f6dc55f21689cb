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
 * The tables of one stream, and the place in the log that they have reached. Applying an entry and capturing a
 * checkpoint exclude each other by this object's monitor, which is taken before any table's. Readers take neither.
 *
 * <p>A checkpoint's manifest is as follows. Version 1 lacks the byte.
 *
 * <pre>
 * long sequence, long batch, bytes the collection as JSON, byte: bit 0 if a compaction is owed, bit 1 if an erasure is,
 * list of ({@link TableSetup}, {@link TableImage})
 * </pre>
 */
final class ReplicaState implements AutoCloseable {

    static final FileFormat FORMAT = new FileFormat("HAKESCKP", 1, 2);

    private static final int COMPACTION_OWED = 1;
    private static final int ERASURE_OWED = 2;

    private final Function<LogEntry.Announce, StageTable> newStage;
    private final Map<Integer, StageTable> stages = new ConcurrentHashMap<>();

    /** By table, as of the last checkpoint. One is removed when its stage changes. */
    private final Map<Integer, TableSetup> setups = new HashMap<>();

    private volatile LogPosition position = LogPosition.START;

    /** Not needed to follow the log. It lets a checkpoint be salvaged when the log and the catalog are gone. */
    private volatile @Nullable CollectionState collection;

    private volatile long unsavedBytes;

    /** The sequence number of the last request for a compaction, until that has been done; otherwise zero. */
    private volatile long compactionRequest;

    /** The same for an erasure, and the last such request that has been answered since the tables were opened. */
    private volatile long erasureRequest;

    private long erasureAnswered;

    /** How often the files have come to need a checkpoint at once, and how many of those needs have been met. */
    private volatile int urgentChanges;

    private volatile int urgentChangesSaved;

    /** Set while an entry is being applied, and so left set by one that failed half way. */
    private boolean torn;

    private boolean closed;

    /** The heap that tables have reserved, the memory of their unsaved rows, and their size with their files. */
    record Footprint(long reserved, long unsaved, long total) {}

    ReplicaState(Function<LogEntry.Announce, StageTable> newStage) {
        this.newStage = newStage;
    }

    /** Opens a checkpoint, and verifies every file of it but the pages. */
    static ReplicaState read(
            CheckpointDirectory directory, boolean writable, Function<LogEntry.Announce, StageTable> newStage)
            throws IOException {
        ReplicaState replicaState = new ReplicaState(newStage);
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

    /** Must be called before the first entry is applied. */
    void belongTo(CollectionState state) {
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

    /** Returns the bytes that have been applied since the last checkpoint: of log, or of rows where that is more. */
    long unsavedBytes() {
        return unsavedBytes;
    }

    /** Returns the sequence number of a request for a compaction that is still to be done, or zero. */
    long compactionRequest() {
        return compactionRequest;
    }

    /** Returns the sequence number of a request for an erasure that is still to be done, or zero. */
    long erasureRequest() {
        return erasureRequest;
    }

    /** Tells whether a checkpoint should not wait: one was asked for, a table has gone, or the format is an old one. */
    boolean needsCheckpoint() {
        return compactionRequest > 0 || urgentChanges != urgentChangesSaved;
    }

    void apply(LogRecord record) {
        long sequence = record.position().sequence();
        LogEntry entry = EntryCodec.decode(record.entry(), sequence);
        Map<Integer, List<Change>> changes = entry instanceof LogEntry.Write write ? write.changes() : Map.of();
        synchronized (this) {
            requireIntact();
            torn = true;
            configure(entry, sequence);
            changes.keySet().forEach(this::existing);
            long rowBytes = 0;
            for (Map.Entry<Integer, StageTable> stage : stages.entrySet()) {
                rowBytes += stage.getValue().table().apply(sequence, changes.getOrDefault(stage.getKey(), List.of()));
            }
            position = record.position();
            // A change of metadata is a few bytes of log, but its row has all the point's metadata.
            unsavedBytes += Math.max(record.weight(), rowBytes);
            torn = false;
        }
    }

    /** Forgets the requests for a compaction and for an erasure, unless later ones have come. */
    synchronized void answerRequests(long compaction, long erasure) {
        compactionRequest = compactionRequest == compaction ? 0 : compactionRequest;
        erasureRequest = erasureRequest == erasure ? 0 : erasureRequest;
        erasureAnswered = Math.max(erasureAnswered, erasure);
    }

    /**
     * Fixes all the tables at the present position.
     *
     * @param committed hears how far the checkpoint reaches, once it is durable. While a compaction is still owed it is
     *     said
     *     to hold nothing, since a checkpoint past the request would be taken as its answer
     */
    synchronized Checkpoint capture(Consumer<CheckpointCoverage> committed) {
        requireIntact();
        LogPosition at = position;
        CollectionState state = collection();
        boolean compactionOwed = compactionRequest > 0;
        int owed = (compactionOwed ? COMPACTION_OWED : 0) | (erasureRequest > 0 ? ERASURE_OWED : 0);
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
                        .writeByte(owed)
                        .writeList(parts, Consumer::accept),
                () -> {
                    saved(bytes, urgent);
                    committed.accept(coverage);
                });
    }

    /** Returns how far a checkpoint of this moment would reach. */
    synchronized CheckpointCoverage coverage() {
        return new CheckpointCoverage(
                compactionRequest > 0 ? 0 : position.sequence(),
                erasureRequest > 0 ? erasureAnswered : position.sequence());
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
        int owed = source.listsRows() ? 0 : in.readByte();
        compactionRequest = (owed & COMPACTION_OWED) != 0 ? position.sequence() : 0;
        erasureRequest = (owed & ERASURE_OWED) != 0 ? position.sequence() : 0;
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
                StageTable stage = newStage.apply(announce);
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
            // A checkpoint is what deletes its files.
            urgentChanges++;
        }
    }

    private void requireIntact() {
        if (closed || torn) {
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
