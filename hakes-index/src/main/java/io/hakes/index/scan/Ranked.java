package io.hakes.index.scan;

/** A score and a number in one long that orders by score, and among equal scores puts the lower number higher. */
public final class Ranked {
    private Ranked() {}

    public static long of(float score, int number) {
        return (long) ordinal(score) << 32 | (Integer.MAX_VALUE - number);
    }

    public static int number(long ranked) {
        return Integer.MAX_VALUE - (int) ranked;
    }

    static float score(long ranked) {
        return ofOrdinal((int) (ranked >> 32));
    }

    /** An int that orders as the score does, and is several times quicker to take the least or the greatest of. */
    static int ordinal(float score) {
        return flipIfNegative(Float.floatToRawIntBits(score));
    }

    static float ofOrdinal(int ordinal) {
        return Float.intBitsToFloat(flipIfNegative(ordinal));
    }

    private static int flipIfNegative(int bits) {
        return bits ^ (bits >> 31 & Integer.MAX_VALUE);
    }
}
