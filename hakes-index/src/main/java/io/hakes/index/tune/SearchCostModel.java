package io.hakes.index.tune;

/**
 * What a search costs, in about a nanosecond of a recent core. It is a model and not a clock, so that a busy machine
 * tunes as well as an idle one. Both stages are bound by the bytes that they fetch.
 *
 * @param dimension the length of a full vector
 * @param reducedDimension the dimension after reduction
 * @param partitions the number of partitions
 */
public record SearchCostModel(int dimension, int reducedDimension, int partitions) {
    /** The cost of a search that scanned so much and refined so many. */
    double of(double partitionsScanned, double codes, double candidates) {
        double transform = 0.07 * dimension * reducedDimension + 0.02 * partitions * (reducedDimension + 60);
        double scan = 100 * partitionsScanned + 0.06 * (reducedDimension / 4.0 + 8) * codes;
        return transform + scan + candidates * (200 + 0.3 * dimension);
    }
}
