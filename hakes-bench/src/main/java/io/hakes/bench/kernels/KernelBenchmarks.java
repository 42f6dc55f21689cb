package io.hakes.bench.kernels;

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
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * JMH benchmarks of the index's kernels, on random data that fits the CPU's cache. A score is the time for one code,
 * centroid or vector. This file is compiled before the rest of the module, so it may use no other class of it.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 500, timeUnit = TimeUnit.MILLISECONDS)
public class KernelBenchmarks {
    static final int DIMENSION = 768;
    static final int REDUCED = 192;

    private static final int CODES = 4096;
    private static final int CENTROIDS = 1024;
    private static final int ROWS = 64;
    private static final int BATCH = 16;

    /** Whether to time the scalar twin, and not the kernel that the index chooses on this CPU. */
    @Param({"false", "true"})
    public boolean scalar;

    private final Random random = new Random(1);
    private Kernels kernels = Kernels.get();

    private final CodeBlock block = new CodeBlock(kernels.blockSize(), REDUCED / 4, false);
    private final byte[] codes = randomCodes();
    private final ScoreTable table = randomTable();
    private final float[] blockScores = new float[block.size()];

    private final Int8Matrix centroids = new Int8Matrix(randomBytes(CENTROIDS * REDUCED), CENTROIDS, REDUCED);
    private final int[] tiles = centroids.tiles();
    private final short[][] int8Query = new short[1][REDUCED];
    private final short[][] int8Scores = new short[1][centroids.paddedRows()];

    private final float[] query = randomFloats(DIMENSION);
    private final float[] vectors = randomFloats(ROWS * DIMENSION);
    private final MemorySegment[] segments = new MemorySegment[ROWS];
    private final long[] offsets = new long[ROWS];
    private final float[] out = new float[ROWS * REDUCED];

    private final PackedMatrix reduction = PackedMatrix.of(randomFloats(DIMENSION * REDUCED), DIMENSION, REDUCED);
    private final PackedMatrix bfloat16Reduction =
            PackedMatrix.forSingleRows(PackedMatrix.roundedToBfloat16(reduction.unpack()), DIMENSION, REDUCED);

    @Setup
    public void setUp() {
        kernels = scalar ? Kernels.get().scalarTwin() : Kernels.get();
        Arrays.fill(int8Query[0], (short) 3);
        Arrays.fill(segments, Arena.ofAuto().allocateFrom(ValueLayout.JAVA_FLOAT, vectors));
        Arrays.setAll(offsets, row -> (long) row * DIMENSION * Float.BYTES);
    }

    @Benchmark
    @OperationsPerInvocation(CODES)
    public long scan() {
        long above = 0;
        for (int first = 0; first < CODES; first += block.size()) {
            above ^= kernels.scan(codes, first / block.size() * block.bytes(), block.size(), table, 0, blockScores);
        }
        return above;
    }

    @Benchmark
    @OperationsPerInvocation(CENTROIDS)
    public short[][] int8Dot() {
        kernels.int8Dots(int8Query, centroids, tiles, int8Scores);
        return int8Scores;
    }

    @Benchmark
    @OperationsPerInvocation(ROWS)
    public float[] floatDot() {
        kernels.dots(query, segments, offsets, ROWS, out);
        return out;
    }

    @Benchmark
    @OperationsPerInvocation(ROWS)
    public float[] floatDistance() {
        kernels.squaredDistances(query, segments, offsets, ROWS, out);
        return out;
    }

    @Benchmark
    public float[] reduceOne() {
        kernels.multiply(query, 0, 1, reduction, out);
        return out;
    }

    @Benchmark
    public float[] reduceOneFromBfloat16() {
        kernels.multiply(query, 0, 1, bfloat16Reduction, out);
        return out;
    }

    @Benchmark
    @OperationsPerInvocation(BATCH)
    public float[] reduceBatch() {
        kernels.multiply(vectors, 0, BATCH, reduction, out);
        return out;
    }

    private byte[] randomCodes() {
        byte[] memory = new byte[CODES / block.size() * block.bytes() + CodeBlock.SLACK];
        for (int i = 0; i < CODES; i++) {
            block.set(
                    memory,
                    i / block.size() * block.bytes(),
                    i % block.size(),
                    randomBytes(block.codeBytes()),
                    0,
                    0,
                    0);
        }
        return memory;
    }

    /** Each four-bit code has 16 entries, which are repeated to fill the width of a block. */
    private ScoreTable randomTable() {
        byte[] entries = new byte[2 * block.codeBytes() * block.size()];
        for (int i = 0; i < entries.length; i++) {
            entries[i] = i % block.size() < 16 ? (byte) random.nextInt(Kernels.MAX_TABLE_ENTRY) : entries[i - 16];
        }
        return new ScoreTable(entries, block.codeBytes(), false, 1, 1, 1);
    }

    private byte[] randomBytes(int count) {
        byte[] values = new byte[count];
        random.nextBytes(values);
        return values;
    }

    private float[] randomFloats(int count) {
        float[] values = new float[count];
        for (int i = 0; i < count; i++) {
            values[i] = random.nextFloat(-1, 1);
        }
        return values;
    }
}
