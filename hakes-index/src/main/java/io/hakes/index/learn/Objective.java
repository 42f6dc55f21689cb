package io.hakes.index.learn;

import static io.hakes.index.params.Codebook.ENTRIES;

import io.hakes.index.build.Matrix;
import io.hakes.index.build.Parallel;
import io.hakes.index.params.Centring;
import io.hakes.index.params.Code;
import io.hakes.index.params.Codebook;
import io.hakes.index.task.YieldPoint;
import java.util.Arrays;
import java.util.List;

/**
 * The paper's loss and its gradient. A query's exact scores over its neighbours, through a softmax, are the target.
 * The loss is the KL divergence from it of the same softmax of the scores after reduction, plus that of the scores
 * after quantisation. Only the {@link Weights} move; the neighbours' codes do not.
 */
final class Objective {
    /** The weight of the reduction's term beside the quantisation's: one over the paper's lambda. */
    private static final float REDUCTION_WEIGHT = 0.1f;

    /** The softmax's temperature, as a multiple of the spread of a query's scores. */
    private static final double TEMPERATURE = 4;

    /** Queries that share one running sum of the gradient. */
    private static final int GROUP = 32;

    /** The mean loss of some examples, and its gradient. */
    record Result(double loss, Weights gradient) {}

    private final Centring centring;
    private final NeighbourStore store;
    private final double typicalSpread;

    Objective(Centring centring, NeighbourStore store, List<Example> examples) {
        this.centring = centring;
        this.store = store;
        this.typicalSpread =
                examples.stream().mapToDouble(Example::spread).sorted().toArray()[examples.size() / 2];
    }

    Result evaluate(Weights weights, List<Example> batch) {
        int width = weights.bias().length;
        Matrix queries = Matrix.zeros(batch.size(), centring.dimension());
        for (int i = 0; i < batch.size(); i++) {
            centring.query(batch.get(i).query(), queries.values(), i * centring.dimension());
        }
        Matrix reduced = queries.times(new Matrix(weights.matrix(), centring.dimension(), width));
        Matrix byReduced = Matrix.zeros(batch.size(), width);
        Weights[] parts = new Weights[Math.ceilDiv(batch.size(), GROUP)];
        double[] losses = new double[batch.size()];

        Parallel.forRanges(batch.size(), GROUP, (from, to) -> {
            Weights part =
                    new Weights(new float[0], new float[width], new float[weights.codebook().length], new float[2]);
            parts[from / GROUP] = part;
            for (int i = from; i < to; i++) {
                YieldPoint.reach();

                float[] query = Arrays.copyOfRange(reduced.values(), i * width, (i + 1) * width);
                add(weights.bias(), query);
                float[] byQuery = new float[width];
                float share = 1f / batch.size();
                losses[i] = reductionTerm(batch.get(i), query, share * REDUCTION_WEIGHT, byQuery)
                        + quantisationTerm(batch.get(i), query, weights, share, byQuery, part);
                add(byQuery, part.bias());
                System.arraycopy(byQuery, 0, byReduced.values(), i * width, width);
            }
        });
        Weights gradient = new Weights(
                queries.transpose().times(byReduced).values(),
                new float[width],
                new float[weights.codebook().length],
                new float[2]);
        for (Weights part : parts) {
            add(part.bias(), gradient.bias());
            add(part.codebook(), gradient.codebook());
            add(part.correction(), gradient.correction());
        }
        return new Result(Arrays.stream(losses).sum(), gradient);
    }

    private double reductionTerm(Example example, float[] query, float weight, float[] byQuery) {
        float[] scores = new float[example.neighbours().length];
        for (int n = 0; n < scores.length; n++) {
            scores[n] = Neighbour.score(store.get(example.neighbours()[n]), query);
        }
        double loss = divergence(example, scores, weight);
        for (int n = 0; n < scores.length; n++) {
            Neighbour.addTo(byQuery, store.get(example.neighbours()[n]), scores[n]);
        }
        return loss;
    }

    /** Works through the lookup table, as a search does: forwards to the scores, and back to the table's entries. */
    private double quantisationTerm(
            Example example, float[] query, Weights weights, float weight, float[] byQuery, Weights gradient) {
        Codebook codebook = new Codebook(weights.codebook());
        float[] correction = weights.correction();
        int subspaces = codebook.subspaces();
        float[] table = new float[subspaces * ENTRIES];
        codebook.scores(query, table);
        float[] scores = new float[example.neighbours().length];
        for (int n = 0; n < scores.length; n++) {
            byte[] code = store.get(example.neighbours()[n]);
            float score = Code.bias(code) + correction[0] * Code.error(code) + correction[1] * Code.overlap(code);
            for (int subspace = 0; subspace < subspaces; subspace++) {
                score += table[subspace * ENTRIES + Code.entry(code, subspace)];
            }
            scores[n] = score;
        }
        double loss = divergence(example, scores, weight);
        Arrays.fill(table, 0);
        for (int n = 0; n < scores.length; n++) {
            byte[] code = store.get(example.neighbours()[n]);
            for (int subspace = 0; subspace < subspaces; subspace++) {
                table[subspace * ENTRIES + Code.entry(code, subspace)] += scores[n];
            }
            gradient.correction()[0] += scores[n] * Code.error(code);
            gradient.correction()[1] += scores[n] * Code.overlap(code);
        }
        // An entry c scores q.c - |c|²/2, whose gradients are c and q - c.
        float[] entries = codebook.entries();
        for (int i = 0; i < entries.length; i++) {
            int dimension = i / (2 * ENTRIES) * 2 + i % 2;
            byQuery[dimension] += table[i / 2] * entries[i];
            gradient.codebook()[i] += table[i / 2] * (query[dimension] - entries[i]);
        }
        return loss;
    }

    /** Returns the weighted divergence, and replaces each score with the gradient by that score. */
    private double divergence(Example example, float[] scores, float weight) {
        // Each query is judged at its own scale, but one among near-duplicates must not drown the others.
        double temperature = TEMPERATURE * Math.max(example.spread(), typicalSpread / 2);
        double[] target = logSoftmax(example.scores(), temperature);
        double[] actual = logSoftmax(scores, temperature);
        double loss = 0;
        for (int n = 0; n < scores.length; n++) {
            double probability = Math.exp(target[n]);
            loss += probability * (target[n] - actual[n]);
            scores[n] = (float) (weight * (Math.exp(actual[n]) - probability) / temperature);
        }
        return weight * loss;
    }

    private static double[] logSoftmax(float[] scores, double temperature) {
        double most = Double.NEGATIVE_INFINITY;
        for (float score : scores) {
            most = Math.max(most, score);
        }
        double[] logs = new double[scores.length];
        double sum = 0;
        for (int n = 0; n < logs.length; n++) {
            logs[n] = (scores[n] - most) / temperature;
            sum += Math.exp(logs[n]);
        }
        double logSum = Math.log(sum);
        Arrays.setAll(logs, n -> logs[n] - logSum);
        return logs;
    }

    private static void add(float[] from, float[] to) {
        for (int i = 0; i < to.length; i++) {
            to[i] += from[i];
        }
    }
}
