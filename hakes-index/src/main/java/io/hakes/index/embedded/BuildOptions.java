package io.hakes.index.embedded;

import io.hakes.index.build.BuildPlan;
import org.jspecify.annotations.Nullable;

/** Overrides of what {@link HakesIndex#build()} would choose. A number too large for the data is lowered. Immutable. */
public final class BuildOptions {
    private final @Nullable Integer reducedDimension;
    private final @Nullable Integer partitions;
    private final boolean singleAssignment;

    private BuildOptions(@Nullable Integer reducedDimension, @Nullable Integer partitions, boolean singleAssignment) {
        this.reducedDimension = reducedDimension;
        this.partitions = partitions;
        this.singleAssignment = singleAssignment;
    }

    /** Overrides nothing. */
    public static BuildOptions defaults() {
        return new BuildOptions(null, null, false);
    }

    /** Sets how many dimensions the codes keep, at two bits each. With fewer, a search needs more candidates. */
    public BuildOptions withReducedDimension(int dimensions) {
        return new BuildOptions(dimensions, partitions, singleAssignment);
    }

    /** Sets the number of partitions. More take longer to build, and leave fewer codes to scan. */
    public BuildOptions withPartitions(int count) {
        return new BuildOptions(reducedDimension, count, singleAssignment);
    }

    /** Puts each point in one partition, as the paper does, and not in two: less memory, slower searches. */
    public BuildOptions withSingleAssignment() {
        return new BuildOptions(reducedDimension, partitions, true);
    }

    BuildPlan plan(long points, int dimension) {
        BuildPlan plan = BuildPlan.of(points, dimension, reducedDimension, partitions);
        return singleAssignment ? plan.withSingleAssignment() : plan;
    }
}
