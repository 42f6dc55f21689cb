package io.hakes.bench.peers.engine;

import io.hakes.bench.data.DataSets;
import io.hakes.bench.peers.input.MappedPoints;
import io.hakes.bench.peers.input.MappedPoints.Shape;
import io.hakes.index.Metric;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** FAISS with AVX2, as {@code build-faiss} leaves it in the cache. */
public final class FaissEngine implements Engine {
    private static final String PACKAGES = "g++ make cmake dpkg-dev libopenblas-openmp-dev";

    private final NativeShim shim;
    private final int dimension;
    private final int partitions;

    /** OPQ down to {@code reduced} dimensions, IVF, a 4-bit code for each pair of them, and exact refinement. */
    public record FastScan(int reduced, int partitions, boolean euclidean) implements Build {
        @Override
        public Engine open(MappedPoints points, BuildCache cache) throws IOException {
            Path home = DataSets.cache().resolve("peers/faiss").toAbsolutePath();
            Path archive = home.resolve("libfaiss_avx2.a");
            if (!Files.exists(archive)) {
                throw new IOException("it is not built yet; on Debian, apt-get install " + PACKAGES
                        + ", then run hakes-bench/src/main/cpp/build-faiss");
            }
            String version = version(home);
            NativeShim shim = ShimCompiler.load(
                    cache, "faiss", version, PACKAGES, "-I" + home, archive.toString(), "-fopenmp", "-lopenblas");
            Shape shape = points.shape();
            var base = points.floats();
            int threads = cache.threads();
            String opq = "faiss-" + version + "-opq-" + reduced;
            Path built = cache.get(opq + "-ivf-" + partitions + (euclidean ? "-l2" : "-ip"), folder -> {
                Path rotation = cache.get(
                                opq,
                                shared -> cache.timed(() -> shim.call(
                                        "peer_rotate",
                                        base,
                                        shape.base(),
                                        shape.dimension(),
                                        reduced,
                                        threads,
                                        shared.resolve("rotation"))))
                        .resolve("rotation");
                Path index = folder.resolve("index");
                cache.timed(() ->
                        shim.call("peer_build", base, shape.base(), rotation, partitions, euclidean, threads, index));
            });
            shim.call("peer_load", built.resolve("index"), base, shape.capacity());
            return new FaissEngine(shim, shape.dimension(), partitions);
        }

        @Override
        public String toString() {
            int codes = reduced / 2;
            return "OPQ" + codes + "_" + reduced + ",IVF" + partitions + ",PQ" + codes + "x4fs,RFlat "
                    + (euclidean ? "L2" : "IP");
        }
    }

    private FaissEngine(NativeShim shim, int dimension, int partitions) {
        this.shim = shim;
        this.dimension = dimension;
        this.partitions = partitions;
    }

    /** Returns a likely build, and the builds that differ from it in one parameter. */
    public static List<FastScan> builds(Shape shape) {
        int whole = Math.ceilDiv(shape.dimension(), 8) * 8;
        int reduced = Math.min(whole, Math.max(192, whole / 64 * 16));
        int partitions = Integer.highestOneBit((int) (7 * Math.sqrt(shape.base())));
        List<FastScan> builds = new ArrayList<>();
        for (int r : new int[] {reduced, Math.min(whole, 2 * reduced), Math.ceilDiv(reduced, 16) * 8}) {
            for (int p : new int[] {partitions, partitions / 2, partitions * 2}) {
                for (boolean euclidean : new boolean[] {shape.euclidean(), !shape.euclidean()}) {
                    // Only unit vectors are ranked alike by distance and by inner product.
                    boolean swapped = euclidean != shape.euclidean();
                    int changes = (r == reduced ? 0 : 1) + (p == partitions ? 0 : 1) + (swapped ? 1 : 0);
                    if ((!swapped || shape.metric() == Metric.COSINE) && changes <= 1) {
                        builds.add(new FastScan(r, p, euclidean));
                    }
                }
            }
        }
        return builds.stream().distinct().toList();
    }

    @Override
    public List<EffortAxis> axes() {
        return IntStream.of(50, 20, 12, 8, 5, 3, 2)
                .mapToObj(factor -> new EffortAxis("k_factor=" + factor + " nprobe", factor, 1, partitions))
                .toList();
    }

    @Override
    public Searcher searcher(EffortAxis axis, int nprobe) {
        shim.call("peer_configure", nprobe, axis.fixed());
        return shim.searcher(dimension);
    }

    @Override
    public void insert(int row, float[] vector) {
        shim.insert(row, vector);
    }

    private static String version(Path home) throws IOException {
        return Files.readAllLines(home.resolve("faiss/Index.h")).stream()
                .filter(line -> line.matches("#define FAISS_VERSION_\\w+ \\d+"))
                .map(line -> line.substring(line.lastIndexOf(' ') + 1))
                .collect(Collectors.joining("."));
    }
}
