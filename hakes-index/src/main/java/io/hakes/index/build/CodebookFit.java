package io.hakes.index.build;

import static io.hakes.index.params.Codebook.ENTRIES;

import io.hakes.index.params.Codebook;
import io.hakes.index.task.YieldPoint;
import java.util.random.RandomGenerator;

/** K-means in every two-dimensional subspace at once. */
final class CodebookFit {
    /** Subspaces that share a cache line of each row. */
    private static final int GROUP = 8;

    private final Codebook codebook;

    /** Starts from random rows. */
    CodebookFit(Matrix rows, RandomGenerator random) {
        codebook = new Codebook(new float[rows.columns() * ENTRIES]);
        for (int subspace = 0; subspace < codebook.subspaces(); subspace++) {
            int start = random.nextInt(rows.rows());
            for (int entry = 0; entry < ENTRIES; entry++) {
                int from = (start + entry) % rows.rows() * rows.columns() + 2 * subspace;
                System.arraycopy(rows.values(), from, codebook.entries(), Codebook.indexOf(subspace, entry), 2);
            }
        }
    }

    Codebook codebook() {
        return codebook;
    }

    /** Runs some rounds, and returns the rows as the last round quantised them. */
    Matrix improve(Matrix rows, int rounds) {
        Matrix quantised = Matrix.zeros(rows.rows(), rows.columns());
        Parallel.forRanges(codebook.subspaces(), GROUP, (from, to) -> {
            for (int round = 0; round < rounds; round++) {
                improve(rows, from, to, quantised.values());
            }
        });
        return quantised;
    }

    private void improve(Matrix rows, int from, int to, float[] quantised) {
        float[] entries = codebook.entries();
        int base = Codebook.indexOf(from, 0);
        double[] sums = new double[(to - from) * ENTRIES * 2];
        int[] counts = new int[(to - from) * ENTRIES];
        for (int row = 0; row < rows.rows(); row++) {
            YieldPoint.reach();

            for (int subspace = from; subspace < to; subspace++) {
                int at = row * rows.columns() + 2 * subspace;
                float x = rows.values()[at];
                float y = rows.values()[at + 1];
                int entry = Codebook.indexOf(subspace, codebook.nearest(subspace, x, y));
                quantised[at] = entries[entry];
                quantised[at + 1] = entries[entry + 1];
                sums[entry - base] += x;
                sums[entry - base + 1] += y;
                counts[(entry - base) / 2]++;
            }
        }
        for (int i = 0; i < sums.length; i++) {
            if (counts[i / 2] > 0) {
                entries[base + i] = (float) (sums[i] / counts[i / 2]);
            }
        }
    }
}
