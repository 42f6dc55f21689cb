package io.hakes.bench.ablation;

import io.hakes.index.kernel.Kernels;
import io.hakes.index.kernel.PackedMatrix;
import io.hakes.index.params.Centroids;
import io.hakes.index.params.PartitionScorer;

/** Ranks partitions by their centroids in float32, which is what the paper's INT8 centroids replace. */
final class FloatCentroids implements PartitionScorer {
    private final PackedMatrix transposed;
    private final float[] offsets;

    FloatCentroids(Centroids centroids) {
        int width = centroids.width();
        float[] values = centroids.values();
        transposed = PackedMatrix.transposeOf(values, centroids.count(), width);
        offsets = centroids.lifts().clone();
        for (int p = 0; p < offsets.length; p++) {
            offsets[p] -= Kernels.get().dot(values, p * width, values, p * width, width) / 2;
        }
    }

    @Override
    public void score(float[] reduced, float[] scores) {
        Kernels.get().multiply(reduced, 0, 1, transposed, scores);
        for (int p = 0; p < offsets.length; p++) {
            scores[p] += offsets[p];
        }
    }
}
