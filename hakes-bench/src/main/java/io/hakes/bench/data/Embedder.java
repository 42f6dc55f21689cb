package io.hakes.bench.data;

import static java.util.stream.Collectors.groupingBy;

import io.hakes.gateway.embed.SentenceModel;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;

/**
 * Embeds the texts of a data set with the server's {@link SentenceModel}, in batches. A batch holds texts of one token
 * count, so nothing is spent on padding. Any thread may embed; whoever opened it closes it.
 */
public final class Embedder implements AutoCloseable {
    private static final int BATCH_SIZE = 16;

    private final Model model;
    private final SentenceModel runner;

    public Embedder(Model model) {
        this.model = model;
        runner = new SentenceModel(model.id());
    }

    public float[] embed(String text) {
        return runner.embed(model.input(text));
    }

    /** Embeds on all cores, and tells {@code onBatch}, from any thread, the size of each batch that is done. */
    float[][] embed(List<String> texts, IntConsumer onBatch) {
        long[][] tokens = texts.stream().map(this::tokenize).toArray(long[][]::new);
        List<List<Integer>> batches =
                IntStream.range(0, tokens.length).boxed().collect(groupingBy(i -> tokens[i].length)).values().stream()
                        .flatMap(equallyLong -> equallyLong.stream().gather(Gatherers.windowFixed(BATCH_SIZE)))
                        .toList();
        float[][] vectors = new float[tokens.length][];
        batches.parallelStream().forEach(batch -> {
            float[][] embedded =
                    runner.embedTogether(batch.stream().map(i -> tokens[i]).toArray(long[][]::new));
            for (int i = 0; i < embedded.length; i++) {
                vectors[batch.get(i)] = embedded[i];
            }
            onBatch.accept(embedded.length);
        });
        return vectors;
    }

    long[] tokenize(String text) {
        return runner.tokenize(model.input(text));
    }

    @Override
    public void close() {
        runner.close();
    }
}
