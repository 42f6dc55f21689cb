package io.hakes.bench.cluster;

import io.hakes.bench.data.Vectors;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds whole vectors, as little-endian float32, in recorded traffic. */
final class VectorFinder {
    private final List<byte[]> vectors = new ArrayList<>();
    private final Map<Long, List<Integer>> byFirstBytes = new HashMap<>();

    VectorFinder(float[][] sought) {
        for (float[] vector : sought) {
            ByteBuffer bytes = ByteBuffer.wrap(Vectors.littleEndianBytes(vector));
            byFirstBytes
                    .computeIfAbsent(bytes.getLong(0), _ -> new ArrayList<>())
                    .add(vectors.size());
            vectors.add(bytes.array());
        }
    }

    /** Returns the indexes of the vectors that occur in any of the streams. */
    BitSet in(List<byte[]> streams) {
        BitSet seen = new BitSet();
        int length = vectors.getFirst().length;
        for (byte[] stream : streams) {
            ByteBuffer window = ByteBuffer.wrap(stream);
            for (int at = 0; at + length <= stream.length; at++) {
                for (int index : byFirstBytes.getOrDefault(window.getLong(at), List.of())) {
                    if (Arrays.equals(stream, at, at + length, vectors.get(index), 0, length)) {
                        seen.set(index);
                    }
                }
            }
        }
        return seen;
    }
}
