package io.hakes.bench.peers.input;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.DataSets;
import io.hakes.index.Metric;
import io.hakes.transfer.array.FvecsSource;
import io.hakes.transfer.array.Hdf5Source;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.Choices;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.RowSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * The vectors of a named set, or of a user's file.
 *
 * @param vectors in random order
 * @param queries empty if the source has none of its own
 */
public record VectorSource(String name, Metric metric, List<float[]> vectors, List<float[]> queries) {

    /**
     * Reads a named set, an .fvecs file or an ann-benchmarks HDF5 file.
     *
     * @param metricName replaces the source's own
     * @param queries an .fvecs file that replaces the source's own queries
     */
    public static VectorSource read(String set, @Nullable String metricName, @Nullable Path queries)
            throws IOException {
        Metric metric = metricName == null ? null : metric(metricName, "there is no metric " + metricName);
        VectorSource source;
        if (DataSets.NAMES.contains(set)) {
            DataSet named = DataSets.load(set);
            source = new VectorSource(
                    set, metric == null ? named.metric() : metric, List.of(named.base()), List.of(named.queries()));
        } else if (Files.isRegularFile(Path.of(set))) {
            source = file(Path.of(set), metric);
        } else {
            throw new IllegalArgumentException(
                    set + " is neither a file nor one of " + String.join(", ", DataSets.NAMES));
        }
        if (queries == null) {
            return source;
        }
        return new VectorSource(source.name, source.metric, source.vectors, file(queries, source.metric).vectors);
    }

    private static VectorSource file(Path file, @Nullable Metric metric) throws IOException {
        try (Input input = new Input(file, Reporter.silent())) {
            boolean hdf5 = switch (input.extension()) {
                case "hdf5", "h5" -> true;
                case "fvecs" -> false;
                default -> throw new IllegalArgumentException(file + " must end in .fvecs, .hdf5 or .h5");
            };
            try (RowSource rows = hdf5 ? matrix(input, "train") : new FvecsSource(input)) {
                Metric chosen = metric == null ? metric(rows.metric(), file + " names no metric that we have") : metric;
                List<float[]> vectors = vectors(file, rows);
                Collections.shuffle(vectors, new Random(42));
                try (RowSource test = hdf5 ? matrix(input, "test") : null) {
                    return new VectorSource(
                            file.getFileName().toString(),
                            chosen,
                            vectors,
                            test == null ? List.of() : vectors(file, test));
                }
            }
        }
    }

    private static RowSource matrix(Input input, String name) throws IOException {
        return new Hdf5Source(input, new Choices(null, name, null, List.of()));
    }

    private static Metric metric(@Nullable String named, String complaint) {
        return Arrays.stream(Metric.values())
                .filter(metric -> metric.name().toLowerCase(Locale.ROOT).equals(named))
                .findAny()
                .orElseThrow(() -> new IllegalArgumentException(complaint + "; give --metric cosine, dot or l2"));
    }

    private static List<float[]> vectors(Path file, RowSource rows) throws IOException {
        List<float[]> vectors = new ArrayList<>();
        try {
            for (Row row = rows.next(); row != null; row = rows.next()) {
                vectors.add(floats(row.values().getFirst()));
            }
        } catch (IOException | RuntimeException e) {
            throw new IOException("cannot read " + rows.place() + " of " + file + " (" + e + ")", e);
        }
        return vectors;
    }

    private static float[] floats(@Nullable Object value) {
        if (value instanceof double[] doubles) {
            float[] vector = new float[doubles.length];
            for (int d = 0; d < vector.length; d++) {
                vector[d] = (float) doubles[d];
            }
            return vector;
        }
        if (value instanceof float[] vector) {
            return vector;
        }
        throw new IllegalArgumentException("it does not hold floating-point numbers");
    }
}
