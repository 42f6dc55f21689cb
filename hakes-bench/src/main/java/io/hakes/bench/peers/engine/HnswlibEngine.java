package io.hakes.bench.peers.engine;

import io.hakes.bench.peers.input.MappedPoints;
import io.hakes.bench.peers.input.MappedPoints.Shape;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** hnswlib, from the system's headers, with every instruction that this CPU has. */
public final class HnswlibEngine implements Engine {
    private static final Path HEADER = Path.of("/usr/include/hnswlib/hnswalg.h");
    private static final String PACKAGES = "g++ libhnswlib-dev";

    private final NativeShim shim;
    private final int dimension;

    /** A graph with up to {@code 2 * m} links from each point. */
    public record Graph(int m, int efConstruction) implements Build {
        @Override
        public Engine open(MappedPoints points, BuildCache cache) throws IOException {
            if (!Files.exists(HEADER)) {
                throw new IOException(HEADER + " is missing; on Debian, apt-get install " + PACKAGES);
            }
            // The headers name no version.
            String version = "%08x".formatted(Arrays.hashCode(Files.readAllBytes(HEADER)));
            NativeShim shim = ShimCompiler.load(cache, "hnswlib", version, PACKAGES);
            Shape shape = points.shape();
            shim.call("peer_space", shape.dimension(), shape.euclidean());
            Path built = cache.get("hnswlib-" + version + "-" + m + "-" + efConstruction, folder -> {
                cache.timed(() -> {
                    shim.call("peer_create", shape.base(), m, efConstruction);
                    // As in hnswlib's own bindings, the entry point goes in alone.
                    shim.insert(0, points.vector(0));
                    ParallelRows.forEachRow(
                            cache.threads(), 1, shape.base(), row -> shim.insert(row, points.vector(row)));
                });
                shim.call("peer_save", folder.resolve("graph"));
            });
            shim.call("peer_load", built.resolve("graph"), shape.capacity());
            return new HnswlibEngine(shim, shape.dimension());
        }

        @Override
        public String toString() {
            return "M=" + m + " efConstruction=" + efConstruction;
        }
    }

    private HnswlibEngine(NativeShim shim, int dimension) {
        this.shim = shim;
        this.dimension = dimension;
    }

    @Override
    public List<EffortAxis> axes() {
        return List.of(new EffortAxis("ef", 0, MappedPoints.K, 4096));
    }

    @Override
    public Searcher searcher(EffortAxis axis, int ef) {
        shim.call("peer_configure", ef);
        return shim.searcher(dimension);
    }

    @Override
    public void insert(int row, float[] vector) {
        shim.insert(row, vector);
    }
}
