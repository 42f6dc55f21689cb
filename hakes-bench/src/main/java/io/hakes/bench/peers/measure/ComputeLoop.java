package io.hakes.bench.peers.measure;

import java.time.Duration;
import java.util.Collections;

/** A loop of arithmetic in registers. No engine can be expected to scale to more cores better than it does. */
public final class ComputeLoop {
    private static final int STEPS = 50_000;
    private static final int MOST_OPERATIONS = 1 << 20;
    private static final Duration TIME = Duration.ofMillis(250);

    private ComputeLoop() {}

    /** How many times as fast it runs on this many threads as on one. */
    public static double scaling(int threads) {
        rate(1);
        return rate(threads) / rate(1);
    }

    private static double rate(int threads) {
        return TimedLoad.run(Collections.nCopies(threads, ComputeLoop::spin), MOST_OPERATIONS, TIME)
                .timing()
                .perSecond();
    }

    /** Independent chains keep a core's units busy, which shows up two threads that share a core. */
    private static boolean spin(int seed) {
        long a = seed;
        long b = seed + 1L;
        long c = seed + 2L;
        long d = seed + 3L;
        for (int step = 0; step < STEPS; step++) {
            a = mix(a);
            b = mix(b);
            c = mix(c);
            d = mix(d);
        }
        return (a ^ b ^ c ^ d) == 0;
    }

    private static long mix(long state) {
        return (state ^ (state >>> 29)) + (state << 7) + 1;
    }
}
