package io.hakes.bench.peers.engine;

import io.github.jbellis.jvector.graph.GraphIndexBuilder;
import io.github.jbellis.jvector.graph.GraphSearcher;
import io.github.jbellis.jvector.graph.ImmutableGraphIndex;
import io.github.jbellis.jvector.graph.ListRandomAccessVectorValues;
import io.github.jbellis.jvector.graph.OnHeapGraphIndex;
import io.github.jbellis.jvector.graph.RandomAccessVectorValues;
import io.github.jbellis.jvector.graph.SearchResult.NodeScore;
import io.github.jbellis.jvector.graph.similarity.DefaultSearchScoreProvider;
import io.github.jbellis.jvector.graph.similarity.ScoreFunction.ApproximateScoreFunction;
import io.github.jbellis.jvector.graph.similarity.ScoreFunction.ExactScoreFunction;
import io.github.jbellis.jvector.graph.similarity.SearchScoreProvider;
import io.github.jbellis.jvector.quantization.PQVectors;
import io.github.jbellis.jvector.util.Bits;
import io.github.jbellis.jvector.vector.VectorSimilarityFunction;
import io.github.jbellis.jvector.vector.VectorizationProvider;
import io.github.jbellis.jvector.vector.types.VectorFloat;
import io.github.jbellis.jvector.vector.types.VectorTypeSupport;
import io.hakes.bench.peers.input.MappedPoints;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** JVector, all in memory. Its graph is frozen, which makes searches faster, until inserts are announced. */
final class JvectorEngine implements Engine {
    private static final VectorTypeSupport TYPES =
            VectorizationProvider.getInstance().getVectorTypeSupport();

    private final JvectorGraph build;
    private final Path file;
    private final List<VectorFloat<?>> vectors;
    private final RandomAccessVectorValues values;
    private final VectorSimilarityFunction similarity;
    private final @Nullable PQVectors codes;
    private GraphIndexBuilder builder;
    private boolean frozen = true;

    /** {@code vectors} has an empty place for each spare point. */
    JvectorEngine(
            JvectorGraph build,
            Path file,
            List<VectorFloat<?>> vectors,
            VectorSimilarityFunction similarity,
            @Nullable PQVectors codes)
            throws IOException {
        this.build = build;
        this.file = file;
        this.vectors = vectors;
        this.values =
                new ListRandomAccessVectorValues(vectors, vectors.getFirst().length());
        this.similarity = similarity;
        this.codes = codes;
        builder = build.resume(file, values, similarity);
        ((OnHeapGraphIndex) builder.getGraph()).setAllMutationsCompleted();
    }

    static VectorFloat<?> wrap(float[] vector) {
        return TYPES.createFloatVector(vector);
    }

    @Override
    public List<EffortAxis> axes() {
        return List.of(new EffortAxis("rerankK", 0, MappedPoints.K, 4096));
    }

    @Override
    public Searcher searcher(EffortAxis axis, int rerankK) {
        ImmutableGraphIndex graph = builder.getGraph();
        var searcher = new GraphSearcher(graph);
        return (query, rows) -> {
            if (!frozen) {
                searcher.setView(graph.getView());
            }
            NodeScore[] hits = searcher.search(scores(wrap(query)), MappedPoints.K, rerankK, 0, 0, Bits.ALL)
                    .getNodes();
            for (int i = 0; i < hits.length; i++) {
                rows[i] = hits[i].node;
            }
        };
    }

    @Override
    public void prepareForInserts() throws IOException {
        builder.close();
        builder = build.resume(file, values, similarity);
        frozen = false;
    }

    @Override
    public void insert(int row, float[] vector) {
        VectorFloat<?> wrapped = wrap(vector);
        vectors.set(row, wrapped);
        builder.addGraphNode(row, wrapped);
    }

    private SearchScoreProvider scores(VectorFloat<?> query) {
        if (codes == null) {
            return DefaultSearchScoreProvider.exact(query, similarity, values);
        }
        ApproximateScoreFunction coded = codes.precomputedScoreFunctionFor(query, similarity);
        ExactScoreFunction exact = values.rerankerFor(query, similarity);
        if (frozen) {
            return new DefaultSearchScoreProvider(coded, exact);
        }
        // Loaded codes cannot be added to, so inserted points have none.
        int count = codes.count();
        ApproximateScoreFunction either = row -> row < count ? coded.similarityTo(row) : exact.similarityTo(row);
        return new DefaultSearchScoreProvider(either, exact);
    }
}
