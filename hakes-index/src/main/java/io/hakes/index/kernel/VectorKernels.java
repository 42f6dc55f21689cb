package io.hakes.index.kernel;

import java.lang.foreign.MemorySegment;

/** The Vector API kernels, at the register width of {@link Lanes}. */
final class VectorKernels implements Kernels {
    @Override
    public String name() {
        return "vector-" + Lanes.BITS;
    }

    @Override
    public Kernels scalarTwin() {
        return new ScalarKernels(blockSize(), panelWidth());
    }

    @Override
    public float dot(float[] a, int aOffset, float[] b, int bOffset, int length) {
        return VectorDot.of(a, aOffset, b, bOffset, length);
    }

    @Override
    public float squaredDistance(float[] a, int aOffset, float[] b, int bOffset, int length) {
        return VectorDistance.of(a, aOffset, b, bOffset, length);
    }

    @Override
    public void dots(float[] query, MemorySegment[] segments, long[] byteOffsets, int count, float[] out) {
        for (int first = 0; first < count; first += 4) {
            VectorDot.ofFourRows(query, segments, byteOffsets, first, count - 1, out);
        }
    }

    @Override
    public void dots(float[] query, float[] matrix, int[] rows, float[] out) {
        for (int first = 0; first < rows.length; first += 4) {
            VectorDot.ofFourRows(query, matrix, rows, first, out);
        }
    }

    @Override
    public void squaredDistances(float[] query, MemorySegment[] segments, long[] byteOffsets, int count, float[] out) {
        for (int first = 0; first < count; first += 4) {
            VectorDistance.ofFourRows(query, segments, byteOffsets, first, count - 1, out);
        }
    }

    @Override
    public int panelWidth() {
        return VectorProduct.PANEL_WIDTH;
    }

    @Override
    public void multiply(float[] a, int from, int to, PackedMatrix b, float[] out) {
        VectorProduct.multiply(a, from, to, b, out);
    }

    @Override
    public void int8Dots(short[][] queries, Int8Matrix rows, int[] tiles, short[][] out) {
        VectorInt8Dot.of(queries, rows, tiles, out);
    }

    @Override
    public int blockSize() {
        return VectorScan.BLOCK_SIZE;
    }

    @Override
    public long scan(byte[] memory, int offset, int size, ScoreTable table, float threshold, float[] scores) {
        return VectorScan.block(memory, offset, size, table, threshold, scores);
    }

    @Override
    public int placesAtLeast(float[] values, int count, float least, int[] places) {
        return VectorSelect.atLeast(values, count, least, places);
    }

    @Override
    public void scoreEntries(EntryMatrix entries, float[] xs, float[] ys, float[] scores, float[] least, float[] most) {
        VectorLookupTable.score(entries, xs, ys, scores, least, most);
    }

    @Override
    public void quantiseEntries(float[] scores, float[] least, int stride, float factor, int[] packed) {
        VectorLookupTable.quantise(scores, least, stride, factor, packed);
    }
}
