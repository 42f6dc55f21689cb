package io.hakes.index.embedded;

import io.hakes.index.Hit;
import io.hakes.index.Metric;
import io.hakes.index.Tuning;
import io.hakes.index.filter.Matches;
import io.hakes.index.learn.TrainOptions;
import io.hakes.index.lifecycle.IndexBuild;
import io.hakes.index.lifecycle.IndexTraining;
import io.hakes.index.lifecycle.IndexTuning;
import io.hakes.index.lifecycle.Progress;
import io.hakes.index.lifecycle.TrainingOutcome;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.refine.Ranking;
import io.hakes.index.refine.Vectors;
import io.hakes.index.rows.SlotMap;
import io.hakes.index.search.Effort;
import io.hakes.index.segment.Lifetime;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Vectors under string ids, searched for their nearest neighbours. A {@link Point} may also have metadata, which a
 * {@link Filter} selects by, and a document.
 *
 * <p>A new index compares each query with every point. After {@link #build} it scans compressed codes and scores only
 * the best of them in full, and after {@link #train} it picks those better. Scores are always exact.
 *
 * <p>Any number of threads may use one index. A search takes no lock, and sees every write that has returned, and each
 * batch whole or not at all. Building, training, tuning and checkpointing take turns, while searches and writes go on.
 * Arrays are copied on the way in and out. Bad arguments throw {@link IllegalArgumentException} and change nothing.
 *
 * <p>A crash takes an index on disk back to its last {@link #checkpoint}, unless it was opened {@link
 * IndexOptions#withWriteLog with a write log}. A write that cannot be logged throws {@link
 * java.io.UncheckedIOException}, and is not applied.
 */
public final class HakesIndex implements Closeable {
    private final Store store;
    private final WritePath writes;
    private final @Nullable IndexDirectory directory;

    /**
     * Held through a build, a training run, a tuning or a checkpoint. Taken before the store's own lock, never after.
     */
    private final Object maintenance = new Object();

    private HakesIndex(Store store, @Nullable IndexDirectory directory) {
        this.store = store;
        this.writes = new WritePath(store);
        this.directory = directory;
    }

    /** Makes an empty index that lasts until it is closed. */
    public static HakesIndex inMemory(int dimension, Metric metric) {
        return new HakesIndex(new Store(dimension, metric), null);
    }

    /**
     * Opens the index in a directory, or makes one there. The caller closes it.
     *
     * @throws IOException if the directory is open already, holds an index of another dimension or metric, or cannot
     *     be read; damaged, too old and too new files each have a subclass of their own
     */
    public static HakesIndex open(Path directory, int dimension, Metric metric) throws IOException {
        return open(directory, dimension, metric, IndexOptions.defaults());
    }

    /**
     * As {@link #open(Path, int, Metric)}, with options. Whatever they are, a write log that the directory holds is
     * replayed.
     */
    public static HakesIndex open(Path directory, int dimension, Metric metric, IndexOptions options)
            throws IOException {
        boolean writeLog = options.writeLog;
        Store store = new Store(dimension, metric);
        return new HakesIndex(store, IndexDirectory.open(directory, store, writeLog));
    }

    /** Adds a point with no metadata and no document, or replaces all of the one that has this id. */
    public void upsert(String id, float[] vector) {
        upsert(Map.of(id, vector));
    }

    /** Adds or replaces up to a million points at once, with no metadata and no documents. */
    public void upsert(Map<String, float[]> points) {
        upsert(points.entrySet().stream()
                .map(point -> new Point(point.getKey(), point.getValue(), Metadata.EMPTY, null, Lifetime.UNTIMED))
                .toList());
    }

    /** Adds a point, or replaces all of the one that has its id. */
    public void upsert(Point point) {
        upsert(List.of(point));
    }

    /** Adds or replaces up to a million points at once. Of several with one id, the last holds. */
    public void upsert(Collection<Point> points) {
        writes.upsert(WriteChecks.checkPoints(points, store.dimension, store.metric), null);
    }

    /**
     * Upserts points and, in the same step, deletes the other points that match. So no search sees a mixture of a
     * document's old and new chunks.
     *
     * @return how many points were deleted
     * @throws IllegalArgumentException if the filter states no condition
     */
    public int replace(Filter filter, Collection<Point> points) {
        return writes.upsert(
                WriteChecks.checkPoints(points, store.dimension, store.metric), filter.requireCondition("replace"));
    }

    /**
     * Sets these keys of a point's metadata, and keeps its other keys. A null value removes its key, and a list or a
     * map is replaced whole.
     *
     * @return whether there is such a point
     */
    public boolean updateMetadata(String id, Map<String, ? extends @Nullable Object> changes) {
        return updateMetadata(Map.of(id, changes)) == 1;
    }

    /** Updates the metadata of up to a million points at once, by id, and returns how many of them there are. */
    public int updateMetadata(Map<String, ? extends Map<String, ? extends @Nullable Object>> changes) {
        return writes.update(WriteChecks.checkPatches(changes));
    }

    /**
     * Updates the metadata of the points that match, up to a million at once, and returns their number.
     *
     * @throws IllegalArgumentException if the filter states no condition
     */
    public int updateMetadata(Filter filter, Map<String, ? extends @Nullable Object> changes) {
        return writes.update(filter.requireCondition("update"), MetadataPatch.of(changes));
    }

    /** Deletes a point, and tells whether there was one. */
    public boolean delete(String id) {
        return delete(List.of(id)) == 1;
    }

    /** Deletes points at once, and returns how many of them there were. */
    public int delete(Collection<String> ids) {
        return writes.delete(WriteChecks.checkIds(ids));
    }

    /**
     * Deletes the points that match, at once, and returns their number.
     *
     * @throws IllegalArgumentException if the filter states no condition, as {@code notIn} of an empty list does
     */
    public int delete(Filter filter) {
        return writes.delete(filter.requireCondition("delete"));
    }

    /** Returns a point's vector as it was given. */
    public Optional<float[]> get(String id) {
        try (View view = store.acquire()) {
            int slot = view.points().find(id);
            return slot == SlotMap.ABSENT
                    ? Optional.empty()
                    : Optional.of(view.table().vector(view.points(), slot));
        }
    }

    /** Returns a point with its metadata and its document. */
    public Optional<Point> getPoint(String id) {
        try (View view = store.acquire()) {
            int slot = view.points().find(id);
            return slot == SlotMap.ABSENT ? Optional.empty() : Optional.of(view.point(slot));
        }
    }

    /** Returns the number of points. */
    public int count() {
        try (View view = store.acquire()) {
            return view.points().live();
        }
    }

    /** Returns the number of points that match. */
    public int count(Filter filter) {
        try (View view = store.acquire()) {
            return new Matches(view.codes(), filter.tree).count();
        }
    }

    /** Returns up to {@code limit} values of a key with their exact counts, the most frequent first. */
    public List<Facet> facets(String key, int limit) {
        return facets(key, limit, Filter.of(Map.of()));
    }

    /** As {@link #facets(String, int)}, among the points that match. */
    public List<Facet> facets(String key, int limit, Filter filter) {
        try (View view = store.acquire()) {
            return view.facets(key, limit, filter.tree);
        }
    }

    /**
     * Returns the points that exist now, in the order of their upserts unless the scroll names another. The stream
     * reads them a few megabytes at a time, as they are then, and needs no closing. Writes may go on meanwhile: no
     * point comes twice, and one that is left alone comes exactly once. One that is upserted before the stream reaches
     * it comes in its old place, unless a build or a checkpoint has dropped its old version by then. In an ordered
     * scroll that goes for a metadata update too.
     */
    public Stream<Point> scroll(Scroll scroll) {
        return ScrollBatch.stream(store, scroll);
    }

    /** Returns about the k nearest points, closest first. There are fewer only if the index holds fewer. */
    public List<Hit> search(float[] query, int k) {
        return hits(query, k, new Effort.Default());
    }

    /** As {@link #search(float[], int)}, working as hard as {@code tuning} says. Exact until the index is built. */
    public List<Hit> search(float[] query, int k, Tuning tuning) {
        return hits(query, k, new Effort.Given(Objects.requireNonNull(tuning)));
    }

    /**
     * As {@link #search(float[], int)}, with the least work that finds this share of the true k nearest, as a mean over
     * queries like those of {@link #tune}. Exact until the index is built, and for a recall that no tuning is sure of.
     *
     * @param recall above 0, and at most 1
     * @throws IllegalStateException if the index has been built, and its active parameters have not been tuned
     */
    public List<Hit> search(float[] query, int k, double recall) {
        return hits(query, k, Search.aimAt(recall));
    }

    /**
     * Returns the nearest points that match, closest first, with their metadata and documents.
     *
     * @throws IllegalStateException if the search names a recall, and the active parameters have not been tuned
     */
    public List<ScoredPoint> search(Search search) {
        checkQuery(search.query);
        try (View view = store.acquire()) {
            return view.find(search, store.metric);
        }
    }

    /** Returns the true k nearest points, by scoring every one. Ties go to the lower id. */
    public List<Hit> searchExactly(float[] query, int k) {
        return hits(query, k, new Effort.Exact());
    }

    /** Builds with settings chosen from the number of points and their dimension. */
    public void build() {
        build(BuildOptions.defaults());
    }

    /**
     * Fits the compression and the partitions to the points, and encodes them, on every core. Later points are encoded
     * as they arrive; build again once there are several times as many. What was learned before is dropped.
     *
     * @throws IllegalStateException if there are no points
     */
    public void build(BuildOptions options) {
        synchronized (maintenance) {
            try (LocalIndex source = new LocalIndex(store);
                    PendingGeneration target = new PendingGeneration(store)) {
                if (!IndexBuild.run(source, points -> options.plan(points, store.dimension), target, Progress.NONE)) {
                    throw new IllegalStateException("an index cannot be built from no points");
                }
            }
        }
    }

    /**
     * Learns search parameters from stored points, and activates them if they beat the active ones on held-out queries.
     * Nothing is encoded again.
     *
     * @throws IllegalStateException if the index has not been built
     * @throws IllegalArgumentException if there are fewer than 200 points, or all are alike
     */
    public TrainResult train() {
        return train(TrainOptions.defaults());
    }

    /** As {@link #train()}, from 200 or more real queries. This is better when queries differ from the points. */
    public TrainResult train(float[][] queries) {
        Arrays.stream(queries).forEach(this::checkQuery);
        return train(TrainOptions.defaults().withQueries(queries));
    }

    /**
     * Measures what each recall takes with the active parameters, for {@link #search(float[], int, double)}. The
     * queries are stored points that nothing was fitted to. Tune again after a build, after training, and when much is
     * new.
     *
     * @throws IllegalStateException if the index has not been built
     * @throws IllegalArgumentException if there are no points
     */
    public void tune() {
        tuneOn(List.of());
    }

    /** As {@link #tune()}, on real queries that were not trained on. The fewer they are, the wider the margin. */
    public void tune(float[][] queries) {
        Arrays.stream(queries).forEach(this::checkQuery);
        if (queries.length == 0) {
            throw new IllegalArgumentException("tuning needs at least one query");
        }
        tuneOn(List.of(queries));
    }

    /**
     * Searches with another version of the parameters from now on: 0 for those of the build, or one that a {@link
     * TrainResult} has named since.
     */
    public void activate(int version) {
        store.update(generation -> generation.activate(version));
    }

    /** Returns the version of the search parameters in use, or nothing if the index has not been built. */
    public OptionalInt activeVersion() {
        Generation generation = store.generation();
        return generation.insert() == null ? OptionalInt.empty() : OptionalInt.of(generation.active());
    }

    /**
     * Gives back the room of deleted, expired and replaced points, if they take much. An index on disk is then saved,
     * atomically, and its full vectors are read through the page cache from then on, so they may exceed memory. Its
     * write log, if it has one, starts afresh.
     */
    public void checkpoint() throws IOException {
        synchronized (maintenance) {
            writes.deleteExpired();
            if (directory == null) {
                store.compactInMemory();
            } else {
                directory.compact();
                directory.save();
            }
        }
    }

    /**
     * Waits for a build or a training run, saves an index on disk, and unlocks its directory. Memory and mapped files
     * are given back at once, or when the last search that is under way ends.
     */
    @Override
    public void close() throws IOException {
        synchronized (maintenance) {
            if (store.refuseFurtherUse()) {
                try (directory;
                        store) {
                    if (directory != null) {
                        directory.save();
                    }
                }
            }
        }
    }

    private List<Hit> hits(float[] query, int k, Effort effort) {
        Search.checkK(k);
        checkQuery(query);
        try (View view = store.acquire()) {
            Ranking ranking = view.search(query, k, null, effort, null);
            Hit[] hits = new Hit[ranking.slots().length];
            Arrays.setAll(hits, i -> new Hit(view.points().rows().id(ranking.slots()[i]), ranking.scores()[i]));
            return List.of(hits);
        }
    }

    /** Tuning is left to the caller, who knows whether it is wanted, and on which queries. */
    private TrainResult train(TrainOptions options) {
        synchronized (maintenance) {
            try (LocalIndex index = new LocalIndex(store)) {
                TrainingOutcome outcome = IndexTraining.run(index, options, null, Progress.NONE);
                return new TrainResult(outcome.version(), outcome.baselineRecall(), outcome.recall());
            }
        }
    }

    private void tuneOn(List<float[]> queries) {
        synchronized (maintenance) {
            try (LocalIndex index = new LocalIndex(store)) {
                new IndexTuning(index, queries).run(List.of(index.activeVersion()), _ -> {});
            }
        }
    }

    private void checkQuery(float[] query) {
        Vectors.check(query, store.dimension, store.metric);
    }
}
