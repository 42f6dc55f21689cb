package io.hakes.bench.data;

import io.hakes.index.Metric;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;

/**
 * The data sets, by name; {@code docs/datasets.md} describes them. The first load of a WordNet set takes minutes on
 * all cores, and later ones read the cache.
 */
public final class DataSets {
    /** Every name that {@link #load} knows. */
    public static final List<String> NAMES = List.of("wordnet-384", "wordnet-e5-384", "wordnet-768", "fashion-784");

    private static final int QUERIES = 1_000;
    private static final int NEIGHBOURS = 100;
    private static final long SEED = 42;
    private static final Cache CACHE = Cache.locate(System.getenv());

    private DataSets() {}

    /** Returns the whole of a set, with 1,000 queries and the 100 nearest neighbours of each. */
    public static DataSet load(String name) {
        return switch (name) {
            case "wordnet-384" -> wordNet(name, shuffled(WordNet.texts()), Model.MINI_LM);
            case "wordnet-e5-384" -> wordNet(name, shuffled(WordNet.texts()), Model.E5);
            case "wordnet-768" -> joinedWordNet(name);
            case "fashion-784" -> fashion(name);
            default -> throw unknown(name);
        };
    }

    /** Returns {@code wordnet-384} cut to its first {@code size} base vectors, with their own true neighbours. */
    public static DataSet wordNetSample(int size) {
        List<Text> texts = shuffled(WordNet.texts()).subList(0, QUERIES + size);
        return wordNet("wordnet-384-first-" + size, texts, Model.MINI_LM);
    }

    /** The folder that holds whatever is slow to make. */
    public static Path cache() {
        return CACHE.folder();
    }

    /** Reads a matrix from a file that is named for its inputs, computing it first if need be. */
    public static int[][] cached(Path file, Supplier<int[][]> compute) {
        return CACHE.ints(CACHE.folder().relativize(file).toString(), 0, compute);
    }

    static void requireKnown(String name) {
        if (!NAMES.contains(name)) {
            throw unknown(name);
        }
    }

    private static IllegalArgumentException unknown(String name) {
        return new IllegalArgumentException("no data set is named " + name + "; choose " + String.join(", ", NAMES));
    }

    private static DataSet wordNet(String name, List<Text> texts, Model model) {
        return split(name, Metric.COSINE, CachedEmbeddings.of(texts, model, CACHE), texts);
    }

    private static DataSet joinedWordNet(String name) {
        List<Text> texts = shuffled(WordNet.texts());
        float[][] vectors = CachedEmbeddings.of(texts, Model.MINI_LM, CACHE);
        float[][] e5 = CachedEmbeddings.of(texts, Model.E5, CACHE);
        float[] mean = Vectors.mean(Arrays.copyOfRange(e5, QUERIES, e5.length));
        Arrays.setAll(vectors, i -> join(vectors[i], e5[i], mean));
        return split(name, Metric.COSINE, vectors, texts);
    }

    /** E5's vectors share a large mean. Unless it is subtracted, MiniLM's half would decide nearly all of a ranking. */
    static float[] join(float[] miniLm, float[] e5, float[] e5Mean) {
        float[] centred = new float[e5.length];
        for (int d = 0; d < centred.length; d++) {
            centred[d] = e5[d] - e5Mean[d];
        }
        Vectors.normalise(centred);
        float[] joined = Arrays.copyOf(miniLm, miniLm.length + centred.length);
        System.arraycopy(centred, 0, joined, miniLm.length, centred.length);
        Vectors.normalise(joined);
        return joined;
    }

    private static DataSet fashion(String name) {
        FashionMnist source = FashionMnist.locate(System.getenv());
        List<float[]> images = new ArrayList<>(shuffled(source.testImages()).subList(0, QUERIES));
        images.addAll(shuffled(source.trainingImages()));
        return split(name, Metric.L2, images.toArray(float[][]::new), List.of());
    }

    /** The queries come first, so that a sample and the whole set have the same ones. */
    private static DataSet split(String name, Metric metric, float[][] vectors, List<Text> texts) {
        float[][] queries = Arrays.copyOf(vectors, QUERIES);
        float[][] base = Arrays.copyOfRange(vectors, QUERIES, vectors.length);
        int[][] neighbours = CACHE.ints("neighbours/" + name, Arrays.deepHashCode(vectors), () -> {
            try (var progress = new Progress("Finding exact neighbours", QUERIES)) {
                return ExactNeighbours.find(metric, base, queries, NEIGHBOURS, progress::advance);
            }
        });
        int cut = Math.min(QUERIES, texts.size());
        return new DataSet(
                name, metric, base, queries, texts.subList(cut, texts.size()), texts.subList(0, cut), neighbours);
    }

    /** The specification fixes both {@link Random} and the shuffle, so the order is the same on every JDK. */
    private static <T> List<T> shuffled(List<T> items) {
        List<T> copy = new ArrayList<>(items);
        Collections.shuffle(copy, new Random(SEED));
        return Collections.unmodifiableList(copy);
    }
}
