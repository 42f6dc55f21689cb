package io.hakes.bench.kernels;

import io.hakes.bench.harness.report.Report;
import io.hakes.index.kernel.CodeBlock;
import io.hakes.index.kernel.Int8Matrix;
import io.hakes.index.kernel.Kernels;
import io.hakes.index.kernel.PackedMatrix;
import io.hakes.index.kernel.ScoreTable;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Consumer;
import picocli.CommandLine.Command;

/** {@code ./hakes bench kernels}: each kernel against its scalar twin, on data that fits the cache. */
@Command(name = "kernels", description = "Times each vector kernel against its scalar twin.")
public final class KernelsCommand implements Runnable {
    private static final int DIMENSION = 768;
    private static final int REDUCED = 192;
    private static final int CODES = 4096;
    private static final int CENTROIDS = 1024;
    private static final int ROWS = 64;
    private static final long NANOS_PER_KERNEL = 3_000_000_000L;

    private final Random random = new Random(1);

    @Override
    public void run() {
        Report.machine();
        Report.line("%nNanoseconds, best of many runs, at d = %d and d_r = %d%n", DIMENSION, REDUCED);
        Report.line("%-28s %9s %9s %6s", "", "chosen", "scalar", "ratio");
        compare("scan, a code", CODES, scan());
        compare("INT8 dot, a centroid", CENTROIDS, int8Dots());

        float[] query = floats(DIMENSION);
        float[] values = floats(ROWS * DIMENSION);
        MemorySegment[] rows = new MemorySegment[ROWS];
        Arrays.fill(rows, Arena.ofAuto().allocateFrom(ValueLayout.JAVA_FLOAT, values));
        long[] offsets = new long[ROWS];
        Arrays.setAll(offsets, row -> (long) row * DIMENSION * Float.BYTES);
        float[] out = new float[ROWS * REDUCED];
        compare("float dot, a vector", ROWS, kernels -> kernels.dots(query, rows, offsets, ROWS, out));
        compare("float distance, a vector", ROWS, kernels -> kernels.squaredDistances(query, rows, offsets, ROWS, out));

        PackedMatrix matrix = PackedMatrix.of(floats(DIMENSION * REDUCED), DIMENSION, REDUCED);
        compare("reduction, alone", 1, kernels -> kernels.multiply(query, 0, 1, matrix, out));
        PackedMatrix rounded =
                PackedMatrix.forSingleRows(PackedMatrix.roundedToBfloat16(matrix.unpack()), DIMENSION, REDUCED);
        compare("reduction, from bfloat16", 1, kernels -> kernels.multiply(query, 0, 1, rounded, out));
        compare("reduction, in a batch", 16, kernels -> kernels.multiply(values, 0, 16, matrix, out));
    }

    private Consumer<Kernels> scan() {
        CodeBlock block = new CodeBlock(Kernels.get().blockSize(), REDUCED / 4, false);
        byte[] memory = new byte[CODES / block.size() * block.bytes() + CodeBlock.SLACK];
        byte[] code = new byte[block.codeBytes()];
        for (int i = 0; i < CODES; i++) {
            random.nextBytes(code);
            block.set(memory, i / block.size() * block.bytes(), i % block.size(), code, 0, 0, 0);
        }
        byte[] entries = new byte[2 * block.codeBytes() * block.size()];
        for (int i = 0; i < entries.length; i++) {
            entries[i] = i % block.size() < 16 ? (byte) random.nextInt(Kernels.MAX_TABLE_ENTRY) : entries[i - 16];
        }
        ScoreTable table = new ScoreTable(entries, block.codeBytes(), false, 1, 1, 1);
        float[] scores = new float[block.size()];
        long[] above = new long[1];
        return kernels -> {
            for (int first = 0; first < CODES; first += block.size()) {
                above[0] ^= kernels.scan(memory, first / block.size() * block.bytes(), block.size(), table, 0, scores);
            }
        };
    }

    private Consumer<Kernels> int8Dots() {
        byte[] values = new byte[CENTROIDS * REDUCED];
        random.nextBytes(values);
        Int8Matrix centroids = new Int8Matrix(values, CENTROIDS, REDUCED);
        short[][] query = new short[1][REDUCED];
        Arrays.fill(query[0], (short) 3);
        short[][] out = new short[1][centroids.paddedRows()];
        int[] tiles = centroids.tiles();
        return kernels -> kernels.int8Dots(query, centroids, tiles, out);
    }

    /** The two alternate, so that noise meets both. The best run is one that was compiled and not interrupted. */
    private static void compare(String name, int items, Consumer<Kernels> work) {
        Kernels[] both = {Kernels.get(), Kernels.get().scalarTwin()};
        double[] best = {Double.MAX_VALUE, Double.MAX_VALUE};
        for (long end = System.nanoTime() + NANOS_PER_KERNEL; System.nanoTime() < end; ) {
            for (int i = 0; i < 2; i++) {
                long start = System.nanoTime();
                work.accept(both[i]);
                best[i] = Math.min(best[i], (double) (System.nanoTime() - start) / items);
            }
        }
        Report.line("%-28s %,9.1f %,9.1f %6.1f", name, best[0], best[1], best[1] / best[0]);
    }

    private float[] floats(int count) {
        float[] values = new float[count];
        for (int i = 0; i < count; i++) {
            values[i] = random.nextFloat(-1, 1);
        }
        return values;
    }
}
