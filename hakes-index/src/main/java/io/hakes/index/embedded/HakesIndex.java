package io.hakes.index.embedded;

import io.hakes.index.Hit;
import io.hakes.index.Metric;
import io.hakes.index.Tuning;
import io.hakes.index.learn.Query;
import io.hakes.index.learn.TrainOptions;
import io.hakes.index.learn.Trainer;
import io.hakes.index.learn.Training;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.refine.Vectors;
import io.hakes.index.tune.Cost;
import io.hakes.index.tune.RecallCurve;
import io.hakes.index.tune.Tuner;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Vectors under string ids, searched for their nearest neighbours.
 *
 * <p>A new index compares each query with every point. After {@link #build} it scans compressed codes and scores only
 * the best of them in full, and after {@link #train} it picks those better. Scores are always exact.
 *
 * <p>Any number of threads may use one index. A search takes no lock, and sees every write that has returned, and each
 * batch whole or not at all. Building, training, tuning and checkpointing take turns, while searches and writes go on.
 * Arrays are copied on the way in and out. Bad arguments throw {@link IllegalArgumentException} and change nothing.
 *
 * <p>There is no write log: a crash takes an index on disk back to its last {@link #checkpoint}.
 */
public final class HakesIndex implements Closeable {
    private final Store store;
    private final @Nullable IndexDirectory directory;

    /**
     * Held through a build, a training run, a tuning or a checkpoint. Taken before the store's own lock, never after.
     */
    private final Object maintenance = new Object();

    private HakesIndex(Store store, @Nullable IndexDirectory directory) {
        this.store = store;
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
        Store store = new Store(dimension, metric);
        return new HakesIndex(store, IndexDirectory.open(directory, store));
    }

    /** Adds a point, or replaces the one that has this id. */
    public void upsert(String id, float[] vector) {
        upsert(Map.of(id, vector));
    }

    /** Adds or replaces up to a million points at once. */
    public void upsert(Map<String, float[]> points) {
        store.upsert(points);
    }

    /** Deletes a point, and tells whether there was one. */
    public boolean delete(String id) {
        return delete(List.of(id)) == 1;
    }

    /** Deletes points at once, and returns how many of them there were. */
    public int delete(Collection<String> ids) {
        return store.delete(ids);
    }

    /** Returns a point's vector as it was given. */
    public Optional<float[]> get(String id) {
        try (View view = store.acquire()) {
            return view.get(id);
        }
    }

    /** Returns the number of points. */
    public int count() {
        return store.view().points().live();
    }

    /** Returns about the k nearest points, closest first. There are fewer only if the index holds fewer. */
    public List<Hit> search(float[] query, int k) {
        try (View view = store.acquire()) {
            return view.search(checked(query, k), k, null);
        }
    }

    /** As {@link #search(float[], int)}, working as hard as {@code tuning} says. Exact until the index is built. */
    public List<Hit> search(float[] query, int k, Tuning tuning) {
        try (View view = store.acquire()) {
            return view.search(checked(query, k), k, Objects.requireNonNull(tuning));
        }
    }

    /**
     * As {@link #search(float[], int)}, with the least work that finds this share of the true k nearest, as a mean over
     * queries like those of {@link #tune}. Exact until the index is built, and for a recall that no tuning is sure of.
     *
     * @param recall above 0, and at most 1
     * @throws IllegalStateException if the index has been built, and its active parameters have not been tuned
     */
    public List<Hit> search(float[] query, int k, double recall) {
        if (!(recall > 0 && recall <= 1)) {
            throw new IllegalArgumentException("recall must be above 0 and at most 1, but is " + recall);
        }
        try (View view = store.acquire()) {
            return view.search(checked(query, k), k, recall);
        }
    }

    /** Returns the true k nearest points, by scoring every one. Ties go to the lower id. */
    public List<Hit> searchExactly(float[] query, int k) {
        try (View view = store.acquire()) {
            return view.searchExactly(checked(query, k), k);
        }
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
            Rebuild.run(store, options);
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
        for (float[] query : queries) {
            checked(query, 1);
        }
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
        tune(corpus -> corpus.heldOut(Tuner.MAX_QUERIES));
    }

    /** As {@link #tune()}, on real queries that were not trained on. The fewer they are, the wider the margin. */
    public void tune(float[][] queries) {
        for (float[] query : queries) {
            checked(query, 1);
        }
        if (queries.length == 0) {
            throw new IllegalArgumentException("tuning needs at least one query");
        }
        tune(_ -> Query.given(queries, store.dimension, Tuner.MAX_QUERIES, new Random(1)));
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
        View.Index index = store.view().index();
        return index == null
                ? OptionalInt.empty()
                : OptionalInt.of(index.generation().active());
    }

    /**
     * Gives back the room of deleted and replaced points, if they take much. An index on disk is then saved,
     * atomically, and its full vectors are read through the page cache from then on, so they may exceed memory.
     */
    public void checkpoint() throws IOException {
        synchronized (maintenance) {
            store.view();
            if (directory == null) {
                store.compactInMemory();
            } else {
                directory.compact();
                directory.save();
            }
        }
    }

    /** Waits for a build or a training run, saves an index on disk, and releases its memory and its files. */
    @Override
    public void close() throws IOException {
        synchronized (maintenance) {
            try {
                if (store.close() && directory != null) {
                    try (directory) {
                        directory.save();
                    }
                }
            } finally {
                store.release();
            }
        }
    }

    private TrainResult train(TrainOptions options) {
        synchronized (maintenance) {
            try (View view = store.acquire()) {
                Generation generation = view.requireIndex().generation();
                ViewCorpus corpus = new ViewCorpus(view);
                Training training = Trainer.train(generation.insert(), corpus, options, _ -> {});
                double before = training.validation().recall(corpus.searchWith(generation.search()));
                double after = training.validation().recall(corpus.searchWith(training.parameters()));
                TrainResult result = new TrainResult(generation.versions().size(), before, after);
                store.update(now ->
                        now.with(training.parameters()).activate(result.activated() ? result.version() : now.active()));
                return result;
            }
        }
    }

    private void tune(Function<ViewCorpus, List<Query>> queries) {
        synchronized (maintenance) {
            try (View view = store.acquire()) {
                ViewCorpus corpus = new ViewCorpus(view);
                Generation generation = corpus.view().requireIndex().generation();
                InsertParameters insert = generation.insert();
                Cost cost = new Cost(insert.dimension(), insert.reducedDimension(), insert.partitions());
                RecallCurve curve = Tuner.tune(corpus, queries.apply(corpus), cost, List.of(corpus::replay), _ -> {})
                        .getFirst();
                store.update(now -> now.tuned(generation.active(), curve));
            }
        }
    }

    private float[] checked(float[] query, int k) {
        if (k < 1) {
            throw new IllegalArgumentException("k must be at least 1, but is " + k);
        }
        Vectors.check(query, store.dimension, store.metric);
        return query;
    }
}
