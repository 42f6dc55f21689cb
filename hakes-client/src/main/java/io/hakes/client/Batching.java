package io.hakes.client;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;

/**
 * Cuts a stream of points into requests. Each point is encoded once, as it arrives, so sizes are exact and the caller
 * may reuse its vector afterwards.
 *
 * @param points the most points in a request
 * @param bytes the largest body; a point that is larger than this goes alone
 */
record Batching(int points, int bytes) {
    private static final byte[] OPENING = "{\"points\":[".getBytes(StandardCharsets.UTF_8);
    private static final byte[] CLOSING = "]}".getBytes(StandardCharsets.UTF_8);

    private static final byte[] VECTOR_FIELD = ",\"vector\":\"".getBytes(StandardCharsets.UTF_8);

    /** How long points of a slow source wait for company. */
    private static final Duration LINGER = Duration.ofSeconds(1);
    // No encoded point is this short, so the length tells these two from points.
    private static final byte[] TICK = new byte[0];
    private static final byte[] END = new byte[1];

    static byte[] encode(Point point) {
        byte[] rest;
        try {
            rest = Json.write(Body.EMPTY
                    .with("id", point.id())
                    .with("metadata", point.metadata().isEmpty() ? null : point.metadata())
                    .with("document", point.document())
                    .with("expiresAt", point.expiresAt()));
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("point '" + point.id() + "': " + e.getMessage(), e);
        }
        if (point.vector().length == 0 && point.document() != null) {
            return rest;
        }
        // The vector is most of a point, and base64 needs no escapes, so it is copied in before the closing brace.
        byte[] vector = Json.base64(point.vector());
        return ByteBuffer.allocate(rest.length + VECTOR_FIELD.length + vector.length + 1)
                .put(rest, 0, rest.length - 1)
                .put(VECTOR_FIELD)
                .put(vector)
                .put((byte) '"')
                .put((byte) '}')
                .array();
    }

    /** Returns the body of an upsert, with further fields after its points. */
    static byte[] body(List<byte[]> batch, Body fields) {
        byte[] closing = closing(fields);
        int commas = Math.max(0, batch.size() - 1);
        ByteBuffer body = ByteBuffer.allocate(
                OPENING.length + batch.stream().mapToInt(point -> point.length).sum() + commas + closing.length);
        body.put(OPENING);
        for (byte[] point : batch) {
            if (body.position() > OPENING.length) {
                body.put((byte) ',');
            }
            body.put(point);
        }
        return body.put(closing).array();
    }

    /** Returns the limits that leave room in each body for further fields. */
    Batching beside(Body fields) {
        return new Batching(points, bytes - (closing(fields).length - CLOSING.length));
    }

    private static byte[] closing(Body fields) {
        if (fields.fields().isEmpty()) {
            return CLOSING;
        }
        // The object's opening brace gives way to the end of the list of points.
        String object = new String(Json.write(fields), StandardCharsets.UTF_8);
        return ("]," + object.substring(1)).getBytes(StandardCharsets.UTF_8);
    }

    /** Asks the source for a point only when there is room for it. */
    Flux<List<byte[]>> cut(Publisher<Point> source) {
        Flux<byte[]> encoded = Flux.from(source).map(Batching::encode).concatWithValues(END);
        Flux<byte[]> ticks = Flux.interval(LINGER).onBackpressureDrop().map(tick -> TICK);
        return Flux.defer(() -> Flux.merge(1, encoded, ticks)
                        .takeWhile(item -> item.length != END.length)
                        .bufferUntil(cutter(), true))
                .map(batch -> batch.stream()
                        .filter(item -> item.length != TICK.length)
                        .toList())
                .filter(batch -> !batch.isEmpty());
    }

    /** Returns a test, to be given each encoded point in turn, for whether that point starts a new batch. */
    Predicate<byte[]> cutter() {
        return new Predicate<>() {
            private int count;
            private long size;

            @Override
            public boolean test(byte[] item) {
                boolean tick = item.length == TICK.length;
                boolean full = count == points || OPENING.length + size + item.length + CLOSING.length > bytes;
                boolean cut = count > 0 && (tick || full);
                if (cut) {
                    count = 0;
                    size = 0;
                }
                if (!tick) {
                    count++;
                    size += item.length + 1;
                }
                return cut;
            }
        };
    }
}
