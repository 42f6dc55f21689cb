package io.hakes.index;

import java.util.Random;

/**
 * Supplies the seeds of tests whose assertions hold for every seed. Each test has a fixed seed, which it gets by
 * default. {@code -Dtest.seed=N} varies all of them, and {@code -Dtest.seed=random} picks an N for each JVM. The first
 * use prints the flag that repeats the run.
 */
public final class Seeds {
    /** Large and odd, so that runs with neighbouring numbers do not share the seeds 1, 2, 3 between their tests. */
    private static final long STRIDE = 0x9E3779B97F4A7C15L;

    private static final long RUN = parse(System.getProperty("test.seed", "0"));

    static {
        System.out.println("To repeat the seeds of this run, pass " + flag());
    }

    private Seeds() {}

    /** Returns the seed that stands for a test's fixed one in this run. */
    public static long vary(long fixed) {
        return fixed + RUN * STRIDE;
    }

    public static Random random(long fixed) {
        return new Random(vary(fixed));
    }

    /** Returns the flag that repeats this run, for a failure's message. */
    public static String flag() {
        return "-Dtest.seed=" + RUN;
    }

    private static long parse(String given) {
        try {
            return given.equals("random") ? new Random().nextInt(1, Integer.MAX_VALUE) : Long.parseLong(given);
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException("test.seed must be a whole number or 'random', not '" + given + "'", e);
        }
    }
}
