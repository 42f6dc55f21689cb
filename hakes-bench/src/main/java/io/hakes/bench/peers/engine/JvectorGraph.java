package io.hakes.bench.peers.engine;

import io.github.jbellis.jvector.disk.ReaderSupplierFactory;
import io.github.jbellis.jvector.disk.SimpleWriter;
import io.github.jbellis.jvector.graph.GraphIndexBuilder;
import io.github.jbellis.jvector.graph.ListRandomAccessVectorValues;
import io.github.jbellis.jvector.graph.OnHeapGraphIndex;
import io.github.jbellis.jvector.graph.RandomAccessVectorValues;
import io.github.jbellis.jvector.graph.disk.OnDiskGraphIndex;
import io.github.jbellis.jvector.graph.diversity.VamanaDiversityProvider;
import io.github.jbellis.jvector.graph.similarity.BuildScoreProvider;
import io.github.jbellis.jvector.quantization.KMeansPlusPlusClusterer;
import io.github.jbellis.jvector.quantization.PQVectors;
import io.github.jbellis.jvector.quantization.ProductQuantization;
import io.github.jbellis.jvector.vector.VectorSimilarityFunction;
import io.github.jbellis.jvector.vector.types.VectorFloat;
import io.hakes.bench.peers.input.MappedPoints;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ForkJoinPool;

/**
 * A build of JVector's graph, with its hierarchy, linked by the full vectors.
 *
 * @param codeWidth how many dimensions share a byte of the codes that a search walks over, or 0 for no codes
 * @param nativeKernels whether it calls its own C++ library, or uses the Vector API; either may be the faster
 */
// Saving a graph that can be added to later is deprecated, and so is choosing its hierarchy. Neither has a successor.
@SuppressWarnings("deprecation")
public record JvectorGraph(int degree, int beam, int codeWidth, boolean nativeKernels) implements Engine.Build {
    private static final String NAME = "jvector-4.0.2";
    private static final float OVERFLOW = 1.2f;
    private static final float ALPHA = 1.2f;
    private static final int CLUSTERS = 256;

    @Override
    public Engine open(MappedPoints points, BuildCache cache) throws IOException {
        // JVector reads this once, and each build has a process to itself.
        System.setProperty("jvector.enable_native_vectorization", Boolean.toString(nativeKernels));
        MappedPoints.Shape shape = points.shape();
        VectorFloat<?>[] vectors = new VectorFloat<?>[shape.capacity()];
        for (int row = 0; row < shape.base(); row++) {
            vectors[row] = JvectorEngine.wrap(points.vector(row));
        }
        List<VectorFloat<?>> all = Arrays.asList(vectors);
        var base = new ListRandomAccessVectorValues(all.subList(0, shape.base()), shape.dimension());
        var similarity = shape.euclidean() ? VectorSimilarityFunction.EUCLIDEAN : VectorSimilarityFunction.DOT_PRODUCT;
        try (var pool = new ForkJoinPool(cache.threads())) {
            Path graph = cache.get(
                            NAME + "-" + degree + "-" + beam, folder -> link(base, similarity, pool, cache, folder))
                    .resolve("graph");
            PQVectors codes = codeWidth == 0 ? null : codes(base, shape.euclidean(), pool, cache);
            return new JvectorEngine(this, graph, all, similarity, codes);
        }
    }

    @Override
    public String toString() {
        return "degree=" + degree + " beam=" + beam + (codeWidth == 0 ? "" : " PQ=d/" + codeWidth)
                + (nativeKernels ? " native" : " Vector API");
    }

    /** Loads the graph afresh, and returns a builder that adds to it. */
    GraphIndexBuilder resume(Path file, RandomAccessVectorValues vectors, VectorSimilarityFunction similarity)
            throws IOException {
        var scores = BuildScoreProvider.randomAccessScoreProvider(vectors, similarity);
        try (var readers = ReaderSupplierFactory.open(file);
                var in = readers.get()) {
            var graph = OnHeapGraphIndex.load(
                    in, vectors.dimension(), OVERFLOW, new VamanaDiversityProvider(scores, ALPHA));
            ForkJoinPool pool = ForkJoinPool.commonPool();
            return new GraphIndexBuilder(scores, vectors.dimension(), graph, beam, OVERFLOW, ALPHA, true, pool, pool);
        }
    }

    private void link(
            RandomAccessVectorValues base,
            VectorSimilarityFunction similarity,
            ForkJoinPool pool,
            BuildCache cache,
            Path folder)
            throws IOException {
        var scores = BuildScoreProvider.randomAccessScoreProvider(base, similarity);
        try (var builder = new GraphIndexBuilder(
                        scores, base.dimension(), degree, beam, OVERFLOW, ALPHA, true, true, pool, pool);
                var out = new DataOutputStream(
                        new BufferedOutputStream(Files.newOutputStream(folder.resolve("graph"))))) {
            cache.timed(() -> builder.build(base));
            ((OnHeapGraphIndex) builder.getGraph()).save(out);
        }
    }

    private PQVectors codes(RandomAccessVectorValues base, boolean centred, ForkJoinPool pool, BuildCache cache)
            throws IOException {
        int bytes = Math.ceilDiv(base.dimension(), codeWidth);
        Path built = cache.get(NAME + "-pq-" + bytes, folder -> {
            try (var out = new SimpleWriter(folder.resolve("codes"))) {
                cache.timed(() -> ProductQuantization.compute(
                                base, bytes, CLUSTERS, centred, KMeansPlusPlusClusterer.UNWEIGHTED, pool, pool)
                        .encodeAll(base, pool)
                        .write(out, OnDiskGraphIndex.CURRENT_VERSION));
            }
        });
        try (var readers = ReaderSupplierFactory.open(built.resolve("codes"));
                var in = readers.get()) {
            return PQVectors.load(in);
        }
    }
}
