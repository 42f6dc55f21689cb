package io.hakes.index.params;

import io.hakes.index.Metric;
import io.hakes.index.file.LaterVersionException;
import io.hakes.index.kernel.Kernels;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/**
 * What both kinds of parameters are made of, and their stored form. Little-endian; the file or message that carries
 * these bytes adds the checksum.
 *
 * <pre>
 * int32    layout version, then kind: 1 for insert parameters, 2 for search parameters
 * int32    two values of that kind's own
 * int32    metric (0 cosine, 1 dot, 2 l2), dimension d, width w, partitions p
 * float64  scale, length
 * float32  mean [d], A [d][w], b [w], centroids [p][w], lifts [p], codebook [w / 2][16][2], correction [2]
 * float32  from version 2 on, a third value of that kind's own
 * </pre>
 *
 * Parameters with no third value are written as version 1, so those of the first release keep their bytes.
 */
record ParameterParts(Reduction reduction, Centroids centroids, Codebook codebook, Correction correction) {
    private static final int VERSION = 2;
    private static final int HEADER_BYTES = 8 * Integer.BYTES + 2 * Double.BYTES;
    private static final List<Metric> METRICS = List.of(Metric.COSINE, Metric.DOT, Metric.L2);

    /** The parts, with the values that their kind stores beside them. */
    record Stored(ParameterParts parts, int first, int second, float third) {}

    ParameterParts {
        if (centroids.width() != reduction.width() || 2 * codebook.subspaces() != reduction.width()) {
            throw new IllegalArgumentException("the reduction, centroids and codebook differ in width");
        }
    }

    byte[] toBytes(int kind, int first, int second, float third) {
        int version = third == 0 ? 1 : VERSION;
        Centring centring = reduction.centring();
        long size = size(version, centring.dimension(), reduction.width(), centroids.count());
        ByteBuffer out = ByteBuffer.allocate(Math.toIntExact(size)).order(ByteOrder.LITTLE_ENDIAN);
        out.putInt(version).putInt(kind).putInt(first).putInt(second);
        out.putInt(METRICS.indexOf(centring.metric())).putInt(centring.dimension());
        out.putInt(reduction.width()).putInt(centroids.count());
        out.putDouble(centring.scale()).putDouble(centring.length());
        out.asFloatBuffer()
                .put(centring.mean())
                .put(reduction.matrix())
                .put(reduction.bias())
                .put(centroids.values())
                .put(centroids.lifts())
                .put(codebook.entries())
                .put(correction.errorWeight())
                .put(correction.overlapWeight());
        if (version > 1) {
            out.putFloat(out.capacity() - Float.BYTES, third);
        }
        return out.array();
    }

    static Stored fromBytes(byte[] bytes, int kind) {
        require(bytes.length >= HEADER_BYTES, "they end within the header");
        ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        int version = in.getInt();
        LaterVersionException.check("a set of index parameters", version, VERSION);
        require(in.getInt() == kind, "insert and search parameters cannot stand in for each other");
        int first = in.getInt();
        int second = in.getInt();
        int metric = in.getInt();
        int dimension = in.getInt();
        int width = in.getInt();
        int partitions = in.getInt();
        double scale = in.getDouble();
        double length = in.getDouble();
        require(metric >= 0 && metric < METRICS.size(), "metric " + metric + " is unknown");
        require(width > 0 && width % 4 == 0 && width / 4 <= Kernels.MAX_CODE_BYTES, "their width is " + width);
        require(dimension > 0 && partitions > 0, "they have no dimensions or no partitions");
        require(
                bytes.length == size(version, dimension, width, partitions),
                "their length does not match their header");
        require(scale > 0 && Double.isFinite(scale) && Double.isFinite(length), "their scale is not finite");

        Centring centring = new Centring(METRICS.get(metric), floats(in, dimension), scale, length);
        Reduction reduction = new Reduction(centring, floats(in, dimension * width), floats(in, width));
        Centroids centroids = new Centroids(floats(in, partitions * width), floats(in, partitions));
        Codebook codebook = new Codebook(floats(in, width * Codebook.ENTRIES));
        float[] weights = floats(in, 2);
        return new Stored(
                new ParameterParts(reduction, centroids, codebook, new Correction(weights[0], weights[1])),
                first,
                second,
                version > 1 ? floats(in, 1)[0] : 0);
    }

    private static void require(boolean condition, String problem) {
        if (!condition) {
            throw new IllegalArgumentException("cannot read index parameters: " + problem);
        }
    }

    private static long size(int version, long dimension, long width, long partitions) {
        return HEADER_BYTES
                + Float.BYTES
                        * ((dimension + partitions) * (width + 1)
                                + width * (1 + Codebook.ENTRIES)
                                + (version > 1 ? 3 : 2));
    }

    private static float[] floats(ByteBuffer in, int count) {
        float[] values = new float[count];
        for (int i = 0; i < count; i++) {
            values[i] = in.getFloat();
            require(Float.isFinite(values[i]), "they hold a number that is not finite");
        }
        return values;
    }
}
