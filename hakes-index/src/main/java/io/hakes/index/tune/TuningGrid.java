package io.hakes.index.tune;

import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * The values that the tuner tries. Reaches and margins are multiples of the index's typical distance, and on text
 * embeddings each costs about a twentieth more than the one before.
 */
final class TuningGrid {
    /** Learned parameters shift the codes' scores against the centroids', so a reach may well be negative. */
    static final double[] REACHES = Stream.of(
                    geometric(0.42, 4, 1.12).map(reach -> -reach).sorted(),
                    DoubleStream.iterate(-0.4, reach -> reach < 0.398, reach -> reach + 0.005),
                    geometric(0.4, 16, 1.12),
                    DoubleStream.of(1e9))
            .flatMapToDouble(part -> part)
            .toArray();

    static final double[] MARGINS = DoubleStream.concat(
                    DoubleStream.concat(geometric(0.001, 0.02, 1.25), geometric(0.02, 0.25, 1.06)),
                    geometric(0.25, 16, 1.2))
            .toArray();

    static final int[] KS = {1, 5, 10, 20, 50, 100};
    static final double[] LEVELS = {0.5, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 0.995, 0.998};

    /** A neighbour counts as missed if more codes than this score better. */
    static final int MAX_CANDIDATES = 2560;

    static final int MAX_K = KS[KS.length - 1];

    private TuningGrid() {}

    private static DoubleStream geometric(double first, double bound, double ratio) {
        return DoubleStream.iterate(first, value -> value < bound, value -> value * ratio);
    }
}
