package io.hakes.index.embedded;

import io.hakes.index.Metric;
import io.hakes.index.filter.FilterTable;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.refine.Vectors;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Compaction;
import io.hakes.index.rows.Row;
import io.hakes.index.rows.RowKeys;
import io.hakes.index.rows.Table;
import io.hakes.index.rows.TableImage;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the full vectors and the codes in step. Every change holds this object's monitor, and ends by publishing a
 * {@link View}; readers take only that.
 */
final class Store {
    private static final int MAX_ID_BYTES = 512;

    /** What a checkpoint writes: the images of the vectors and, if there is a generation, of its codes. */
    record Image(@Nullable Generation generation, List<TableImage> tables) {}

    final int dimension;
    final Metric metric;
    final VectorTable vectors;

    private @Nullable Generation serving;

    /** The generation that a build is filling. It gets every write too. */
    private @Nullable Generation next;

    private long sequence;

    /** The store holds one reference to it. Null once closed. */
    private volatile @Nullable View view;

    Store(int dimension, Metric metric) {
        if (dimension < 1 || dimension > Vectors.MAX_DIMENSION) {
            throw new IllegalArgumentException(
                    "dimension must be from 1 to " + Vectors.MAX_DIMENSION + ", but is " + dimension);
        }
        this.dimension = dimension;
        this.metric = Objects.requireNonNull(metric);
        this.vectors = new VectorTable(dimension, metric);
        this.view = new View(vectors, vectors.acquire(), null);
    }

    /** Returns the present view, which the caller closes. */
    View acquire() {
        View now = view();
        while (!now.tryRetain()) {
            now = view();
        }
        return now;
    }

    /** Returns the present view, for its counts and its generation alone: its rows may be released at any time. */
    View view() {
        View now = view;
        if (now == null) {
            throw new IllegalStateException("the index is closed");
        }
        return now;
    }

    void upsert(Map<String, float[]> points) {
        List<Map.Entry<String, float[]>> entries = List.copyOf(points.entrySet());
        if (entries.size() > RowKeys.MAX_BATCH) {
            throw new IllegalArgumentException("a batch holds at most " + RowKeys.MAX_BATCH + " points");
        }
        entries.forEach(point -> check(point.getKey(), point.getValue()));
        List<String> ids = entries.stream().map(Map.Entry::getKey).toList();
        float[][] values = entries.stream().map(Map.Entry::getValue).toArray(float[][]::new);

        // Encoding is most of the work, so writers do it side by side, before they take the monitor.
        View.Index index = view().index();
        byte[][] early =
                index == null ? new byte[0][] : index.generation().insert().encode(values);
        synchronized (this) {
            view();
            sequence++;
            vectors.apply(sequence, puts(ids, i -> VectorTable.payload(values[i], null)));
            for (Generation generation : generations()) {
                boolean encoded = index != null && index.generation().insert().equals(generation.insert());
                byte[][] codes = encoded ? early : generation.insert().encode(values);
                generation.codes().apply(sequence, puts(ids, i -> FilterTable.payload(0, codes[i])));
            }
            publish();
        }
    }

    synchronized int delete(Collection<String> ids) {
        int before = view().points().live();
        ids.forEach(Store::checkId);
        List<Change.Delete> changes =
                ids.stream().distinct().map(Change.Delete::new).toList();
        sequence++;
        tables().forEach(table -> table.apply(sequence, changes));
        publish();
        return before - view().points().live();
    }

    /** Sends every write from now on to a new generation as well, and returns the points that it has to catch up on. */
    synchronized View startFilling(Generation generation) {
        generation.codes().startFilling();
        next = generation;
        return acquire();
    }

    synchronized void backfill(List<Change.Backfill> rows) {
        Objects.requireNonNull(next).codes().apply(++sequence, rows);
    }

    synchronized void stopFilling() {
        if (next != null) {
            next.codes().close();
        }
        next = null;
    }

    /** Searches a generation that has been filled or restored from now on; with null, searches exactly. */
    synchronized void serve(@Nullable Generation generation) {
        if (serving != null) {
            serving.codes().close();
        }
        serving = generation;
        next = null;
        if (generation != null) {
            generation.codes().finishFilling();
        }
        tables().forEach(table -> sequence = Math.max(sequence, table.sequence()));
        publish();
    }

    synchronized void update(UnaryOperator<Generation> change) {
        serving = change.apply(view().requireIndex().generation());
        publish();
    }

    /** Compacts an index that has no directory. Writes go on meanwhile. The caller keeps builds away. */
    void compactInMemory() throws IOException {
        for (Table<?> table : tables()) {
            for (Compaction compaction = table.planCompaction(Compaction.Goal.ROUTINE); !compaction.isDone(); ) {
                compaction.step(null);
                refresh();
            }
        }
    }

    /** Lets go of the memory and the files that a compaction or a checkpoint has replaced. */
    synchronized void refresh() {
        if (view != null) {
            publish();
        }
    }

    synchronized Image capture() {
        return new Image(serving, tables().stream().map(Table::capture).toList());
    }

    /** Refuses all further use, and tells whether it was open. */
    synchronized boolean close() {
        boolean open = view != null;
        replaceView(null);
        return open;
    }

    /** Closes, and releases the memory and the files. A search that is under way keeps its own until it ends. */
    synchronized void release() {
        close();
        tables().forEach(Table::close);
    }

    private synchronized void publish() {
        replaceView(new View(
                vectors,
                vectors.acquire(),
                serving == null ? null : new View.Index(serving, serving.codes().acquire())));
    }

    private void replaceView(@Nullable View fresh) {
        View old = view;
        view = fresh;
        if (old != null) {
            old.close();
        }
    }

    private List<Generation> generations() {
        return Stream.concat(Stream.ofNullable(serving), Stream.ofNullable(next))
                .toList();
    }

    synchronized List<Table<?>> tables() {
        List<Table<?>> tables = new ArrayList<>(List.of(vectors));
        generations().forEach(generation -> tables.add(generation.codes()));
        return tables;
    }

    private List<Change.Put> puts(List<String> ids, IntFunction<byte[]> payload) {
        return IntStream.range(0, ids.size())
                .mapToObj(i -> new Change.Put(
                        Row.upserted(RowKeys.of(sequence, i), ids.get(i), Metadata.EMPTY, payload.apply(i))))
                .toList();
    }

    private void check(String id, float[] vector) {
        checkId(id);
        try {
            Vectors.check(vector, dimension, metric);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("point " + id + ": " + e.getMessage(), e);
        }
    }

    private static void checkId(String id) {
        byte[] bytes = id.getBytes(StandardCharsets.UTF_8);
        if (bytes.length == 0 || bytes.length > MAX_ID_BYTES || !new String(bytes, StandardCharsets.UTF_8).equals(id)) {
            throw new IllegalArgumentException("an id must be valid Unicode of 1 to " + MAX_ID_BYTES + " UTF-8 bytes");
        }
    }
}
