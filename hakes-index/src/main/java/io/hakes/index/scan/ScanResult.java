package io.hakes.index.scan;

/**
 * The candidates of one search, and what finding them cost.
 *
 * @param slots distinct accepted slots, the most promising first
 * @param scores their approximate scores, higher being closer; comparable only between searches for the same query
 *     with the same parameters
 * @param partitionsScanned how many partitions were visited
 * @param codesScanned how many of their codes were scored
 */
public record ScanResult(int[] slots, float[] scores, int partitionsScanned, long codesScanned) {

    /** Returns how many of the candidates score above a cutoff. */
    int countAbove(float cutoff) {
        int count = 0;
        while (count < scores.length && scores[count] > cutoff) {
            count++;
        }
        return count;
    }

    /** Returns this result, with the codes that another scan for the same query has scored. */
    ScanResult plusWorkOf(ScanResult other) {
        return new ScanResult(slots, scores, partitionsScanned, codesScanned + other.codesScanned);
    }
}
