package io.hakes.index.metadata;

/**
 * In-place logic on bitsets. The operators take arrays of equal length and index both alike, with no offsets, because
 * the JIT compiler vectorises these loops only then.
 */
final class Bits {
    private Bits() {}

    static boolean get(long[] bits, int index) {
        return (bits[index >>> 6] & (1L << index)) != 0;
    }

    static void set(long[] bits, int index) {
        bits[index >>> 6] |= 1L << index;
    }

    static void or(long[] target, long[] other) {
        for (int i = 0; i < target.length; i++) {
            target[i] |= other[i];
        }
    }

    static void and(long[] target, long[] other) {
        for (int i = 0; i < target.length; i++) {
            target[i] &= other[i];
        }
    }

    /** Copies the first {@code count} bits of {@code bits} into clear bits of the target, from bit {@code at} on. */
    static void place(long[] bits, int count, long[] target, int at) {
        for (int word = 0, left = count; left > 0; word++, left -= Long.SIZE) {
            long value = left < Long.SIZE ? bits[word] & ((1L << left) - 1) : bits[word];
            int first = (at >>> 6) + word;
            target[first] |= value << at;
            long overflow = (at & 63) == 0 ? 0 : value >>> -at;
            if (overflow != 0) {
                target[first + 1] |= overflow;
            }
        }
    }

    static void not(long[] target) {
        for (int i = 0; i < target.length; i++) {
            target[i] = ~target[i];
        }
    }
}
