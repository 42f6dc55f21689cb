package io.hakes.index.kernel;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Every kernel in plain Java: the fallback, and the statement of what the vector kernels must compute. */
record ScalarKernels(int blockSize, int panelWidth) implements Kernels {

    /** Adding this to a small number leaves it, rounded, in the last bits. A cast would have to look out for NaN. */
    static final float ROUNDER = 0x1p23f;

    private static final ValueLayout.OfFloat FLOAT =
            ValueLayout.JAVA_FLOAT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

    @Override
    public String name() {
        return "scalar";
    }

    @Override
    public Kernels scalarTwin() {
        return this;
    }

    @Override
    public float dot(float[] a, int aOffset, float[] b, int bOffset, int length) {
        float sum = 0;
        for (int i = 0; i < length; i++) {
            sum += a[aOffset + i] * b[bOffset + i];
        }
        return sum;
    }

    @Override
    public float squaredDistance(float[] a, int aOffset, float[] b, int bOffset, int length) {
        float sum = 0;
        for (int i = 0; i < length; i++) {
            float difference = a[aOffset + i] - b[bOffset + i];
            sum += difference * difference;
        }
        return sum;
    }

    @Override
    public void dots(float[] query, MemorySegment[] segments, long[] byteOffsets, int count, float[] out) {
        for (int i = 0; i < count; i++) {
            out[i] = dotFrom(0, query, segments[i], byteOffsets[i]);
        }
    }

    @Override
    public void dots(float[] query, float[] matrix, int[] rows, float[] out) {
        for (int i = 0; i < rows.length; i++) {
            out[i] = dotFrom(0, query, matrix, rows[i] * query.length);
        }
    }

    @Override
    public void squaredDistances(float[] query, MemorySegment[] segments, long[] byteOffsets, int count, float[] out) {
        for (int i = 0; i < count; i++) {
            out[i] = squaredDistanceFrom(0, query, segments[i], byteOffsets[i]);
        }
    }

    static float dotFrom(int start, float[] query, MemorySegment memory, long offset) {
        float sum = 0;
        for (int i = start; i < query.length; i++) {
            sum += query[i] * memory.get(FLOAT, offset + (long) i * Float.BYTES);
        }
        return sum;
    }

    static float dotFrom(int start, float[] query, float[] values, int offset) {
        float sum = 0;
        for (int i = start; i < query.length; i++) {
            sum += query[i] * values[offset + i];
        }
        return sum;
    }

    static float squaredDistanceFrom(int start, float[] query, MemorySegment memory, long offset) {
        float sum = 0;
        for (int i = start; i < query.length; i++) {
            float difference = query[i] - memory.get(FLOAT, offset + (long) i * Float.BYTES);
            sum += difference * difference;
        }
        return sum;
    }

    @Override
    public void multiply(float[] a, int from, int to, PackedMatrix b, float[] out) {
        int depth = b.rows();
        int columns = b.columns();
        Arrays.fill(out, from * columns, to * columns, 0);
        for (int first = 0; first < columns; first += panelWidth) {
            int filled = Math.min(panelWidth, columns - first);
            for (int row = from; row < to; row++) {
                for (int i = 0; i < depth; i++) {
                    float factor = a[row * depth + i];
                    for (int column = 0; column < filled; column++) {
                        out[row * columns + first + column] +=
                                factor * b.values[first * depth + i * panelWidth + column];
                    }
                }
            }
        }
    }

    @Override
    public void int8Dots(short[][] queries, Int8Matrix rows, int[] tiles, short[][] out) {
        for (int q = 0; q < queries.length; q++) {
            short[] query = queries[q];
            for (int place = 0; place < tiles.length * Int8Matrix.TILE; place++) {
                int row = tiles[place / Int8Matrix.TILE] * Int8Matrix.TILE + place % Int8Matrix.TILE;
                int sum = 0;
                for (int column = 0, at = rows.start(row); column < rows.columns; column += 2, at += Int8Matrix.TILE) {
                    short pair = rows.pairs[at];
                    sum += query[column] * ((pair & 0xFF) - Int8Matrix.BIAS) + query[column + 1] * (pair >> 8);
                }
                out[q][place] = (short) sum;
            }
        }
    }

    @Override
    public long scan(byte[] memory, int offset, int size, ScoreTable table, float threshold, float[] scores) {
        byte[] entries = table.entries();
        CodeBlock block = new CodeBlock(size, table.codeBytes(), table.biased());
        long above = 0;
        for (int lane = 0; lane < blockSize; lane++) {
            int position = CodeBlock.positionOf(lane, blockSize);
            if (position >= size) {
                continue;
            }
            int sum = 0;
            for (int row = 0; row < block.codeBytes(); row++) {
                int pair = memory[offset + row * size + position];
                sum += entries[2 * row * blockSize + (pair & 15)]
                        + entries[(2 * row + 1) * blockSize + (pair >> 4 & 15)];
            }
            int terms = (int) CodeBlock.INT.get(memory, offset + block.termsOffset(position));
            scores[lane] = sum * table.scale()
                    + Float.intBitsToFloat(terms & 0xFFFF0000) * table.highWeight()
                    + Float.intBitsToFloat(terms << 16) * table.lowWeight();
            if (block.biased()) {
                scores[lane] +=
                        Float.intBitsToFloat((int) CodeBlock.INT.get(memory, offset + block.biasOffset(position)));
            }
            above |= scores[lane] > threshold ? 1L << lane : 0;
        }
        return above;
    }

    @Override
    public int placesAtLeast(float[] values, int count, float least, int[] places) {
        return placesFrom(0, values, count, least, places, 0);
    }

    static int placesFrom(int start, float[] values, int count, float least, int[] places, int listed) {
        int found = listed;
        for (int i = start; i < count; i++) {
            if (values[i] >= least) {
                places[found++] = i;
            }
        }
        return found;
    }

    @Override
    public void scoreEntries(EntryMatrix entries, float[] xs, float[] ys, float[] scores, float[] least, float[] most) {
        int stride = entries.stride();
        for (int subspace = 0; subspace < stride; subspace++) {
            float low = Float.POSITIVE_INFINITY;
            float high = Float.NEGATIVE_INFINITY;
            for (int at = subspace; at < EntryMatrix.ENTRIES * stride; at += stride) {
                float x = entries.xs[at];
                float y = entries.ys[at];
                scores[at] = x * (xs[subspace] - 0.5f * x) + y * (ys[subspace] - 0.5f * y);
                low = scores[at] < low ? scores[at] : low;
                high = scores[at] > high ? scores[at] : high;
            }
            least[subspace] = low;
            most[subspace] = high;
        }
    }

    @Override
    public void quantiseEntries(float[] scores, float[] least, int stride, float factor, int[] packed) {
        Arrays.fill(packed, 0, EntryMatrix.ENTRIES / Integer.BYTES * stride, 0);
        for (int entry = 0; entry < EntryMatrix.ENTRIES; entry++) {
            for (int subspace = 0; subspace < stride; subspace++) {
                float rounded = (scores[entry * stride + subspace] - least[subspace]) * factor + ROUNDER;
                packed[entry / Integer.BYTES * stride + subspace] |=
                        (Float.floatToRawIntBits(rounded) & 0xFF) << (entry % Integer.BYTES * Byte.SIZE);
            }
        }
    }
}
