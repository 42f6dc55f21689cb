package io.hakes.bench.harness.load;

import java.util.Arrays;

/** The latency of every request in a run. One thread records them. */
public final class Latencies {
    private long[] nanos = new long[1 << 12];
    private int count;
    private int retries;

    public void record(long latencyNanos) {
        if (count == nanos.length) {
            nanos = Arrays.copyOf(nanos, 2 * count);
        }
        nanos[count++] = latencyNanos;
    }

    void recordRetry() {
        retries++;
    }

    /** Returns how often a request was sent again. Its latency counts from the first time. */
    public int retries() {
        return retries;
    }

    public int count() {
        return count;
    }

    /** Returns the least latency that this percentage of the requests did not exceed, or NaN if there were none. */
    public double percentileMillis(int percent) {
        if (count == 0) {
            return Double.NaN;
        }
        Arrays.sort(nanos, 0, count);
        int rank = (int) Math.ceilDiv((long) count * percent, 100);
        return nanos[Math.max(rank, 1) - 1] / 1e6;
    }
}
