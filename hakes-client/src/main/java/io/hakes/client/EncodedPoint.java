package io.hakes.client;

/**
 * A point as it is sent. A loader that cuts its own batches can encode the next one while the server works on the last,
 * and knows each one's size. The point's vector may be reused once it is encoded.
 */
public final class EncodedPoint {
    final byte[] json;

    private EncodedPoint(byte[] json) {
        this.json = json;
    }

    /**
     * Encodes a point.
     *
     * @throws IllegalArgumentException if its metadata cannot be sent
     */
    public static EncodedPoint of(Point point) {
        return new EncodedPoint(Batching.encode(point));
    }

    /** Returns how many bytes the point takes in a request. */
    public int bytes() {
        return json.length;
    }
}
