package io.hakes.index.kernel;

import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The build runs this once for each register width. */
class KernelsTest {
    private final Kernels vector = Kernels.get();
    private final Kernels scalar = vector.scalarTwin();
    private final Random random = new Random(1);

    @Test
    void theVectorKernelsAreChosenAtTheWidthAskedFor() {
        assertThat(vector.name()).isEqualTo("vector-" + Integer.getInteger("expectedVectorBits", Lanes.BITS));
    }

    @ParameterizedTest
    @ValueSource(floats = {1e-15f, 1, 1e15f})
    void floatKernelsAgreeWithTheirTwinsAtEveryLength(float magnitude) {
        for (int length = 1; length < 140; length++) {
            float[] a = floats(length, magnitude);
            float[] b = floats(length + 3, magnitude);
            var tolerance = within(1e-5f * length * magnitude * magnitude);
            float dot = scalar.dot(a, 0, b, 3, length);
            float distance = scalar.squaredDistance(a, 0, b, 3, length);
            assertThat(vector.dot(a, 0, b, 3, length)).isCloseTo(dot, tolerance);
            assertThat(vector.squaredDistance(a, 0, b, 3, length)).isCloseTo(distance, tolerance);

            MemorySegment[] row = {offHeap(b)};
            float[] out = new float[1];
            for (Kernels kernels : new Kernels[] {vector, scalar}) {
                kernels.dots(a, row, new long[] {12}, 1, out);
                assertThat(out[0]).isCloseTo(dot, tolerance);
                kernels.squaredDistances(a, row, new long[] {12}, 1, out);
                assertThat(out[0]).isCloseTo(distance, tolerance);
            }
        }
    }

    @Test
    void dotsWithListedRowsAgreeWithSingleDots() {
        for (int width = 1; width < 70; width++) {
            float[] query = floats(width, 1);
            float[] matrix = floats(12 * width, 1);
            int[] rows = random.ints(width % 10, 0, 12).toArray();
            float[] expected = new float[rows.length];
            for (int i = 0; i < rows.length; i++) {
                expected[i] = scalar.dot(query, 0, matrix, rows[i] * width, width);
            }
            for (Kernels kernels : new Kernels[] {vector, scalar}) {
                float[] out = new float[rows.length];
                kernels.dots(query, matrix, rows, out);
                assertThat(out).containsExactly(expected, within(1e-5f * width));
            }
        }
    }

    @Test
    void aRowScoresTheSameBitsInAnyPositionBeforeAndAfterCompilation() {
        float[] query = floats(99, 1);
        MemorySegment[] rows = new MemorySegment[7];
        Arrays.fill(rows, offHeap(floats(99, 1)));
        long[] offsets = new long[7];
        float[] out = new float[7];
        vector.dots(query, rows, offsets, 1, out);
        float dot = out[0];
        vector.squaredDistances(query, rows, offsets, 1, out);
        float distance = out[0];
        int differences = 0;
        for (int round = 0; round < 100_000; round++) {
            int count = 1 + round % 7;
            vector.dots(query, rows, offsets, count, out);
            differences += out[round / 7 % count] == dot ? 0 : 1;
            vector.squaredDistances(query, rows, offsets, count, out);
            differences += out[round / 7 % count] == distance ? 0 : 1;
        }
        assertThat(differences).isZero();
    }

    @ParameterizedTest
    @CsvSource({"1,1,1", "3,7,5", "4,16,32", "9,33,65", "70,5,17"})
    void theProductIsRightAndDoesNotDependOnTheBatch(int rows, int depth, int columns) {
        float[] a = floats(rows * depth, 1);
        float[] transposed = floats(columns * depth, 1);
        PackedMatrix b = PackedMatrix.transposeOf(transposed, columns, depth);
        float[] expected = new float[rows * columns];
        for (int i = 0; i < expected.length; i++) {
            expected[i] = scalar.dot(a, i / columns * depth, transposed, i % columns * depth, depth);
        }
        for (Kernels kernels : new Kernels[] {vector, scalar}) {
            float[] together = floats(rows * columns, 1);
            float[] apart = new float[rows * columns];
            kernels.multiply(a, 0, rows, b, together);
            for (int row = rows - 1; row >= 0; row--) {
                kernels.multiply(a, row, row + 1, b, apart);
            }
            assertThat(together).containsExactly(expected, within(1e-4f)).isEqualTo(apart);
        }
    }

    @ParameterizedTest
    @CsvSource({"1,2", "70,4", "127,6", "129,194"})
    void int8DotsAreExactModuloSixteenBits(int rows, int columns) {
        byte[] values = new byte[rows * columns];
        random.nextBytes(values);
        values[0] = Byte.MIN_VALUE;
        values[1] = Byte.MAX_VALUE;
        Int8Matrix matrix = new Int8Matrix(values, rows, columns);
        short[][] queries = new short[3][columns];
        short[][] expected = new short[queries.length][matrix.paddedRows()];
        for (int q = 0; q < queries.length; q++) {
            for (int i = 0; i < columns; i++) {
                queries[q][i] = (short) random.nextInt(-200, 200);
            }
            for (int i = 0; i < values.length; i++) {
                expected[q][i / columns] += (short) (values[i] * queries[q][i % columns]);
            }
        }
        for (Kernels kernels : new Kernels[] {vector, scalar}) {
            short[][] out = new short[queries.length][matrix.paddedRows()];
            kernels.int8Dots(queries, matrix, matrix.tiles(), out);
            assertThat(out).isEqualTo(expected);

            int last = matrix.tiles().length - 1;
            short[][] picked = new short[queries.length][3 * Int8Matrix.TILE];
            kernels.int8Dots(queries, matrix, new int[] {last, 0, last}, picked);
            assertThat(picked[1])
                    .startsWith(Arrays.copyOfRange(expected[1], last * Int8Matrix.TILE, matrix.paddedRows()))
                    .containsSequence(Arrays.copyOf(expected[1], Int8Matrix.TILE))
                    .endsWith(Arrays.copyOf(picked[1], Int8Matrix.TILE));
        }
    }

    @ParameterizedTest
    @CsvSource({"1,1", "7,5", "33,65", "100,192"})
    void aMatrixOfBfloat16GivesOneRowTheBitsThatItGivesABatch(int depth, int columns) {
        float[] exact = floats(depth * columns, 1);
        float[] rounded = PackedMatrix.roundedToBfloat16(exact);
        assertThat(rounded).containsExactly(exact, within(0.02f));
        assertThat(PackedMatrix.forSingleRows(exact, depth, columns).halves).isNull();
        PackedMatrix compact = PackedMatrix.forSingleRows(rounded, depth, columns);
        assertThat(compact.halves).isNotNull();

        float[] a = floats(4 * depth, 1);
        float[] together = new float[4 * columns];
        float[] apart = new float[4 * columns];
        vector.multiply(a, 0, 4, compact, together);
        for (int row = 0; row < 4; row++) {
            vector.multiply(a, row, row + 1, compact, apart);
        }
        assertThat(apart).isEqualTo(together);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 63, 64, 200})
    void theValuesThatReachAThresholdAreListedInOrder(int count) {
        float[] values = floats(count + 70, 1);
        values[count / 2] = 0.25f;
        values[count / 3] = Float.NaN;
        int[] expected =
                IntStream.range(0, count).filter(i -> values[i] >= 0.25f).toArray();
        for (Kernels kernels : new Kernels[] {vector, scalar}) {
            int[] places = new int[count];
            assertThat(Arrays.copyOf(places, kernels.placesAtLeast(values, count, 0.25f, places)))
                    .isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 16, 50})
    void lookupTablesHaveTheSameBitsAsTheirTwins(int subspaces) {
        float[] codebook = floats(subspaces * EntryMatrix.ENTRIES * 2, 1);
        EntryMatrix entries = new EntryMatrix(codebook);
        int stride = entries.stride();
        float[] xs = floats(stride, 1);
        float[] ys = floats(stride, 1);
        List<List<Object>> results = new ArrayList<>();
        for (Kernels kernels : new Kernels[] {vector, scalar}) {
            float[] scores = new float[EntryMatrix.ENTRIES * stride];
            float[] least = new float[stride];
            float[] most = new float[stride];
            int[] packed = random.ints(scores.length / Integer.BYTES).toArray();
            kernels.scoreEntries(entries, xs, ys, scores, least, most);
            kernels.quantiseEntries(scores, least, stride, 3, packed);

            // Entry 6 of subspace 1.
            float x = codebook[2 * (EntryMatrix.ENTRIES + 6)];
            float y = codebook[2 * (EntryMatrix.ENTRIES + 6) + 1];
            float score = x * xs[1] + y * ys[1] - (x * x + y * y) / 2;
            assertThat(scores[6 * stride + 1]).isCloseTo(score, within(1e-5f)).isBetween(least[1], most[1]);
            assertThat(packed[stride + 1] >> 16 & 0xFF).isEqualTo(Math.round(3 * (score - least[1])));
            results.add(List.of(scores, least, most, packed));
        }
        assertThat(results.getFirst().toArray()).isEqualTo(results.getLast().toArray());
    }

    @ParameterizedTest
    @CsvSource({"1,0", "7,0", "48,0", "255,0", "256,127"})
    void theScanAgreesWithItsTwinUpToTheLargestSums(int codeBytes, int leastEntry) {
        int lanes = vector.blockSize();
        byte[] table = new byte[2 * codeBytes * lanes];
        for (int i = 0; i < table.length; i++) {
            table[i] = i % lanes < 16 ? (byte) random.nextInt(leastEntry, 128) : table[i - 16];
        }
        for (int size = CodeBlock.GRAIN; size <= lanes; size += CodeBlock.GRAIN) {
            for (boolean biased : new boolean[] {false, true}) {
                checkScan(
                        new CodeBlock(size, codeBytes, biased),
                        new ScoreTable(table, codeBytes, biased, 0.3f, -0.7f, 1.1f));
            }
        }
    }

    private void checkScan(CodeBlock block, ScoreTable table) {
        byte[] memory = new byte[64 + block.bytes() + CodeBlock.SLACK];
        byte[] code = new byte[block.codeBytes()];
        for (int position = 0; position < block.size(); position++) {
            random.nextBytes(code);
            block.set(memory, 64, position, code, 0, random.nextInt() & 0xBFFFBFFF, random.nextFloat());
        }
        int[] used = IntStream.range(0, vector.blockSize())
                .filter(lane -> CodeBlock.positionOf(lane, vector.blockSize()) < block.size())
                .toArray();
        long mask = Arrays.stream(used).mapToLong(lane -> 1L << lane).sum();
        float[] expected = new float[vector.blockSize()];
        float[] actual = new float[vector.blockSize()];
        scalar.scan(memory, 64, block.size(), table, 0, expected);
        for (int lane : used) {
            assertThat(vector.scan(memory, 64, block.size(), table, expected[lane], actual) & mask)
                    .isEqualTo(scalar.scan(memory, 64, block.size(), table, expected[lane], expected));
            assertThat(actual[lane]).isEqualTo(expected[lane]);
        }
    }

    private float[] floats(int length, float magnitude) {
        float[] values = new float[length];
        for (int i = 0; i < length; i++) {
            values[i] = random.nextFloat(-1, 1) * magnitude;
        }
        return values;
    }

    private static MemorySegment offHeap(float[] values) {
        return Arena.ofAuto().allocateFrom(JAVA_FLOAT_UNALIGNED, values);
    }
}
