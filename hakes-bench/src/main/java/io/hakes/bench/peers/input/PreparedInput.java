package io.hakes.bench.peers.input;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import io.hakes.bench.data.DataSets;
import io.hakes.bench.data.ExactNeighbours;
import io.hakes.bench.peers.input.MappedPoints.Queries;
import io.hakes.bench.peers.input.MappedPoints.Shape;
import io.hakes.index.Metric;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * A source, split into the parts of {@link MappedPoints}.
 *
 * @param folder its place in the cache, named for its content; the peers' indexes are kept there too
 */
public record PreparedInput(String name, Path folder, MappedPoints points) {
    private static final int QUERIES = 1_000;
    private static final int SPARE = 10_000;
    private static final int FEWEST = 2_000;

    /** Takes up to {@code limit} of the source's vectors, and holds the spare points and validation queries out. */
    public static PreparedInput of(VectorSource source, int limit) throws IOException {
        int count = Math.min(limit, source.vectors().size());
        if (count < FEWEST) {
            throw new IllegalArgumentException("the comparison needs " + FEWEST + " points or more, not " + count);
        }
        boolean ownQueries = !source.queries().isEmpty();
        int queries = Math.min(QUERIES, ownQueries ? source.queries().size() : QUERIES);
        queries = Math.min(queries, count / 10);
        int spare = Math.min(SPARE, count / 10);
        List<float[]> rows = new ArrayList<>(source.vectors().subList(0, count));
        if (ownQueries) {
            rows.addAll(source.queries().subList(0, queries));
        }
        var shape =
                new Shape(source.metric(), rows.getFirst().length, rows.size() - spare - 2 * queries, spare, queries);
        String key = String.format(
                Locale.ROOT,
                "%s-%d-%d-%d-%08x",
                shape.metric().name().toLowerCase(Locale.ROOT),
                shape.dimension(),
                shape.base(),
                queries,
                Arrays.deepHashCode(rows.toArray()));
        Path folder = Files.createDirectories(DataSets.cache().resolve("peers/data/" + key));
        if (!Files.exists(folder.resolve("points"))) {
            write(rows, shape, folder);
        }
        return new PreparedInput(source.name(), folder, MappedPoints.map(folder, shape));
    }

    /** Finds the exact answers over the base, or reads them from the cache. */
    public GroundTruth truth(Queries kind) {
        Shape shape = points.shape();
        float[][] queries = points.queries(kind);
        int[][] nearest = DataSets.cached(
                folder.resolve(kind.name().toLowerCase(Locale.ROOT)),
                () -> ExactNeighbours.find(shape.metric(), points.vectors(0, shape.base()), queries, MappedPoints.K));
        return new GroundTruth(points, queries, nearest, shape.base());
    }

    private static void write(List<float[]> rows, Shape shape, Path folder) throws IOException {
        Path partial = Files.createTempFile(folder, "points", ".partial");
        ByteBuffer bytes = ByteBuffer.allocate(shape.dimension() * Float.BYTES).order(ByteOrder.nativeOrder());
        try {
            try (var out = new BufferedOutputStream(Files.newOutputStream(partial), 1 << 20)) {
                for (float[] row : rows) {
                    double length = checkedLength(row, shape);
                    bytes.clear();
                    for (float component : row) {
                        bytes.putFloat(shape.metric() == Metric.COSINE ? (float) (component / length) : component);
                    }
                    out.write(bytes.array());
                }
            }
            Files.move(partial, folder.resolve("points"), ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    private static double checkedLength(float[] vector, Shape shape) {
        if (vector.length != shape.dimension()) {
            throw new IllegalArgumentException(
                    "the vectors differ in dimension: " + shape.dimension() + " and " + vector.length);
        }
        double square = 0;
        for (double component : vector) {
            square += component * component;
        }
        if (!Double.isFinite(square)) {
            throw new IllegalArgumentException("a vector has a component that is not a finite number");
        }
        if (square == 0 && shape.metric() == Metric.COSINE) {
            throw new IllegalArgumentException("a vector is all zeros, and so has no cosine");
        }
        return Math.sqrt(square);
    }
}
