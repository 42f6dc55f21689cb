package io.hakes.bench.peers.input;

import static java.lang.foreign.ValueLayout.JAVA_FLOAT;

import io.hakes.index.Metric;
import java.io.IOException;
import java.io.Serializable;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.stream.IntStream;

/**
 * A workload's vectors, in one mapped file that all processes share, so that they count towards no engine's memory.
 * Under the cosine metric they have unit length. A point's id is its row.
 *
 * <pre>
 * base, to be indexed | spare, to be inserted later | validation queries | test queries
 * </pre>
 */
public record MappedPoints(Shape shape, MemorySegment floats) {
    /** How many neighbours a search asks for. */
    public static final int K = 10;

    /** Sweeps see only the validation queries, and reports only the test queries. */
    public enum Queries {
        VALIDATION,
        TEST
    }

    /** How many rows each part has. There are as many queries of one kind as of the other. */
    public record Shape(Metric metric, int dimension, int base, int spare, int queries) implements Serializable {
        public int capacity() {
            return base + spare;
        }

        public boolean euclidean() {
            return metric == Metric.L2;
        }

        public long baseBytes() {
            return (long) base * dimension * Float.BYTES;
        }
    }

    /** Maps the file in a workload's folder, for as long as the process lives. */
    public static MappedPoints map(Path folder, Shape shape) throws IOException {
        try (var file = FileChannel.open(folder.resolve("points"))) {
            return new MappedPoints(shape, file.map(FileChannel.MapMode.READ_ONLY, 0, file.size(), Arena.global()));
        }
    }

    public float[] vector(int row) {
        long bytes = (long) shape.dimension * Float.BYTES;
        return floats.asSlice(row * bytes, bytes).toArray(JAVA_FLOAT);
    }

    public float[][] vectors(int from, int to) {
        return IntStream.range(from, to).mapToObj(this::vector).toArray(float[][]::new);
    }

    public float[][] queries(Queries kind) {
        int first = shape.capacity() + (kind == Queries.TEST ? shape.queries : 0);
        return vectors(first, first + shape.queries);
    }
}
