package io.hakes.bench.peers;

import com.sun.management.HotSpotDiagnosticMXBean;
import io.hakes.bench.peers.engine.Engine;
import io.hakes.bench.peers.engine.FaissEngine;
import io.hakes.bench.peers.engine.HakesEngine;
import io.hakes.bench.peers.engine.HnswlibEngine;
import io.hakes.bench.peers.engine.JvectorGraph;
import io.hakes.bench.peers.engine.LuceneGraph;
import io.hakes.bench.peers.input.MappedPoints.Shape;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The engines in the comparison, and the builds that are tried for each. */
enum Peer {
    HAKES,
    HAKES_AVX2,
    HAKES_TUNED,
    LUCENE,
    LUCENE_SQ,
    JVECTOR,
    FAISS,
    HNSWLIB;

    private static final int DEGREE = 32;
    private static final int BEAM = 200;

    /**
     * Returns all the peers. {@code hakes-avx2} is left out on a CPU without AVX-512, where it equals {@code hakes}.
     */
    static List<Peer> usual() {
        return Arrays.stream(values())
                .filter(peer -> peer != HAKES_AVX2 || hasAvx512())
                .toList();
    }

    static Peer named(String name) {
        return Arrays.stream(values())
                .filter(peer -> peer.toString().equals(name))
                .findAny()
                .orElseThrow(() -> new IllegalArgumentException("no peer is named " + name + "; choose from "
                        + Arrays.stream(values()).map(Peer::toString).collect(Collectors.joining(", "))));
    }

    List<? extends Engine.Build> builds(Shape shape) {
        return switch (this) {
            case HAKES, HAKES_AVX2, HAKES_TUNED -> List.of(new HakesEngine.Defaults(this == HAKES_TUNED));
            case FAISS -> FaissEngine.builds(shape);
            case HNSWLIB ->
                IntStream.of(32, 16)
                        .mapToObj(m -> new HnswlibEngine.Graph(m, BEAM))
                        .toList();
            case JVECTOR ->
                Stream.of(0, 8, 4)
                        .flatMap(width ->
                                Stream.of(false, true).map(kernels -> new JvectorGraph(DEGREE, BEAM, width, kernels)))
                        .toList();
            case LUCENE -> lucene(Float.SIZE);
            case LUCENE_SQ -> lucene(7, 4, 1);
        };
    }

    boolean isNative() {
        return this == FAISS || this == HNSWLIB;
    }

    List<String> jvmFlags() {
        return this == HAKES_AVX2 ? List.of("-XX:UseAVX=2") : List.of();
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private static List<LuceneGraph> lucene(int... bits) {
        return Arrays.stream(bits)
                .mapToObj(each -> new LuceneGraph(DEGREE, BEAM, each))
                .toList();
    }

    private static boolean hasAvx512() {
        return System.getProperty("os.arch").matches("amd64|x86_64")
                && ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
                        .getVMOption("UseAVX")
                        .getValue()
                        .equals("3");
    }
}
