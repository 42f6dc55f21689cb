package io.hakes.index.embedded;

import static java.util.Objects.requireNonNull;

import io.hakes.index.Metric;
import io.hakes.index.filter.FilterTable;
import io.hakes.index.log.LogFile;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.refine.Vectors;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Compaction;
import io.hakes.index.rows.Row;
import io.hakes.index.rows.Table;
import io.hakes.index.rows.TableImage;
import io.hakes.index.segment.Expiry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the write log, the full vectors and the codes in step. Every change holds this object's monitor, and ends by
 * publishing a {@link View}; readers take only that.
 */
final class Store implements AutoCloseable {
    /** Decides the changes of a write, as the table of vectors takes them, while no other write can come between. */
    @FunctionalInterface
    interface Changes {
        List<Change> decide(View before, long sequence);
    }

    /** Gives a code for each put of a write, in their order. */
    @FunctionalInterface
    interface Codes {
        byte[][] encode(InsertParameters insert);
    }

    /** What a checkpoint writes, and the place in the log that it covers, or null if there is no log. */
    record Image(Generation generation, TableImage vectors, TableImage codes, LogFile.@Nullable Position logged) {}

    final int dimension;
    final Metric metric;
    final VectorTable vectors;

    private Generation serving;

    /** The generation that a build is filling. It gets every write too. */
    private @Nullable Generation next;

    private @Nullable LogFile log;
    private long sequence;

    /** Set while a write is being applied, and so left set by one that failed half way. */
    private boolean torn;

    /** The store holds one reference to it. Null once closed. */
    private volatile @Nullable View view;

    Store(int dimension, Metric metric) {
        if (dimension < 1 || dimension > Vectors.MAX_DIMENSION) {
            throw new IllegalArgumentException(
                    "dimension must be from 1 to " + Vectors.MAX_DIMENSION + ", but is " + dimension);
        }
        this.dimension = dimension;
        this.metric = requireNonNull(metric);
        vectors = new VectorTable(dimension, metric);
        serving = Generation.of(null);
        view = new View(vectors, vectors.acquire(), serving, serving.codes().acquire());
    }

    /** Returns the present view without the points that have expired, which the caller closes. */
    View acquire() {
        return acquireWithExpired().unexpired(now());
    }

    static Expiry now() {
        return Expiry.at(System.currentTimeMillis());
    }

    private View acquireWithExpired() {
        View now = present();
        while (!now.tryRetain()) {
            now = present();
        }
        return now;
    }

    Generation generation() {
        return present().generation();
    }

    /** Logs a write, if there is a log, and then applies it. Returns the number of its changes. */
    synchronized int write(Changes decision, Codes codes) {
        LogFile.Write write =
                new LogFile.Write(sequence + 1, decision.decide(present().unexpired(now()), sequence + 1));
        if (!write.changes().isEmpty()) {
            apply(write, codes, log);
        }
        return write.changes().size();
    }

    /** Applies a write that is in the log already. */
    synchronized void replay(LogFile.Write write, Codes codes) {
        apply(write, codes, null);
    }

    /** Logs every write from now on. */
    synchronized void logTo(LogFile file) {
        log = file;
    }

    /** Drops the writes that a checkpoint holds from the log. */
    synchronized void trimLog(LogFile.Position saved) throws IOException {
        requireNonNull(log).trim(saved);
    }

    /** Opens a new generation that gets every write from now on. Returns its older points, which the caller closes. */
    synchronized View startFilling(@Nullable InsertParameters insert) {
        next = Generation.of(insert);
        next.codes().startFilling();
        // An expired point needs its code until it is deleted, since the two tables must hold the same rows.
        return acquireWithExpired();
    }

    /** If this fails, the generation is dropped at once, or the next write would find it torn and tear the rest. */
    synchronized void backfill(List<Change.Backfill> rows) {
        try {
            requireNonNull(next).codes().apply(++sequence, rows);
        } catch (RuntimeException | Error e) {
            abandonFilling();
            throw e;
        }
    }

    synchronized void finishFilling() {
        Generation filled = requireNonNull(next);
        next = null;
        serve(filled);
    }

    /** Drops the generation that is being filled, if there is one. */
    synchronized void abandonFilling() {
        if (next != null) {
            next.codes().close();
            next = null;
        }
    }

    /** Takes over a generation that has been filled or restored, and drops the one that has served. */
    synchronized void serve(Generation generation) {
        serving.codes().close();
        serving = generation;
        generation.codes().finishFilling();
        tables().forEach(table -> sequence = Math.max(sequence, table.sequence()));
        publish();
    }

    /** Changes the search parameters, and returns the result. */
    synchronized Generation update(UnaryOperator<Generation> change) {
        serving = change.apply(generation());
        publish();
        return serving;
    }

    /** Compacts an index that has no directory. Writes go on meanwhile. The caller keeps builds away. */
    void compactInMemory() throws IOException {
        for (Table<?> table : tables()) {
            for (Compaction compaction = table.planCompaction(Compaction.Goal.ROUTINE); !compaction.isDone(); ) {
                compaction.step(null);
                publish();
            }
        }
    }

    synchronized Image capture() {
        requireWhole();
        return new Image(serving, vectors.capture(), serving.codes().capture(), log == null ? null : log.end());
    }

    synchronized List<Table<?>> tables() {
        List<Table<?>> tables = new ArrayList<>(List.of(vectors));
        generations().forEach(generation -> tables.add(generation.codes()));
        return tables;
    }

    /** Shows readers the tables as they are now, which also lets go of whatever a compaction has replaced. */
    synchronized void publish() {
        if (view != null && !torn) {
            replaceView(new View(
                    vectors, vectors.acquire(), serving, serving.codes().acquire()));
        }
    }

    /** Refuses reads and writes from now on, and tells whether it took them before. It can still be captured. */
    synchronized boolean refuseFurtherUse() {
        boolean open = view != null;
        replaceView(null);
        return open;
    }

    /** Releases the memory and the files. A search that is under way keeps its own until it ends. */
    @Override
    public synchronized void close() {
        replaceView(null);
        tables().forEach(Table::close);
    }

    /** All that can be refused comes before the log, since what is logged has to be applied. */
    private void apply(LogFile.Write write, Codes codes, @Nullable LogFile to) {
        requireWhole();
        List<Generation> generations = generations();
        List<List<Change>> encoded = generations.stream()
                .map(generation -> withCodes(write.changes(), generation.insert(), codes))
                .toList();
        try {
            if (to != null) {
                to.append(write);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("the write could not be logged, and has not been applied: " + e, e);
        }
        torn = true;
        sequence = write.sequence();
        vectors.apply(sequence, write.changes());
        for (int i = 0; i < generations.size(); i++) {
            generations.get(i).codes().apply(sequence, encoded.get(i));
        }
        torn = false;
        publish();
    }

    /** Returns the changes as a filter table takes them, with a code in place of each vector and document. */
    private static List<Change> withCodes(List<Change> changes, @Nullable InsertParameters insert, Codes source) {
        byte[][] codes = insert == null ? null : source.encode(insert);
        List<Change> converted = new ArrayList<>(changes.size());
        int puts = 0;
        for (Change change : changes) {
            if (change instanceof Change.Put(Row row)) {
                byte[] payload = FilterTable.payload(0, codes == null ? new byte[0] : codes[puts++]);
                converted.add(new Change.Put(row.withPayload(payload)));
            } else {
                converted.add(change);
            }
        }
        return converted;
    }

    private void requireWhole() {
        if (torn) {
            throw new IllegalStateException("an earlier write failed half way; the index must be reopened");
        }
    }

    /** The rows of the result may be released at any time, unless the caller holds the monitor. */
    private View present() {
        View now = view;
        if (now == null) {
            throw new IllegalStateException("the index is closed");
        }
        return now;
    }

    private void replaceView(@Nullable View fresh) {
        View old = view;
        view = fresh;
        if (old != null) {
            old.close();
        }
    }

    private List<Generation> generations() {
        return next == null ? List.of(serving) : List.of(serving, next);
    }
}
