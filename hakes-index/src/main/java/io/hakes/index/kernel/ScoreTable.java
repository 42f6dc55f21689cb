package io.hakes.index.kernel;

/**
 * How one query scores the codes of a {@link CodeBlock}: {@code scale} times the sum of a code's entries, plus each of
 * its two terms times that term's weight, plus its bias.
 *
 * @param entries for each four-bit code in turn, its 16 entries repeated to fill {@link Kernels#blockSize()} bytes
 * @param codeBytes the length of one code
 * @param biased whether codes have a bias
 */
public record ScoreTable(
        byte[] entries, int codeBytes, boolean biased, float scale, float highWeight, float lowWeight) {}
