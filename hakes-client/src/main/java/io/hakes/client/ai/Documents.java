package io.hakes.client.ai;

import static java.util.Objects.requireNonNullElse;

import io.hakes.client.Hit;
import io.hakes.client.Point;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.document.Document;
import org.springframework.ai.document.DocumentMetadata;

/** Turns documents into points, and hits into documents. */
final class Documents {
    private Documents() {}

    static Point toPoint(Document document, float[] embedding) {
        Map<String, Object> metadata = new LinkedHashMap<>(document.getMetadata());
        metadata.replaceAll((key, value) -> stored(value));
        return new Point(document.getId(), embedding, metadata, document.getText());
    }

    /** Returns a value with each {@code Date} in it, at any depth, cut to the second. */
    static Object stored(Object value) {
        return mapLeaves(value, Documents::toTheSecond);
    }

    /** Spring AI writes a date to the second, and {@code ==} finds a stored date only in the same form. */
    @SuppressWarnings("JavaUtilDate") // A java.sql.Date has no toInstant.
    private static Object toTheSecond(Object value) {
        // The client writes the Instant, and refuses one that the server could not compare.
        return value instanceof Date date
                ? Instant.ofEpochMilli(date.getTime()).truncatedTo(ChronoUnit.SECONDS)
                : value;
    }

    /** In Spring AI a higher score is always closer, and thresholds go from 0 to 1, which a distance must fit. */
    static Document fromHit(Hit hit, boolean isDistance) {
        double raw = hit.score();
        Map<String, Object> metadata = new LinkedHashMap<>();
        hit.metadata().forEach((key, value) -> metadata.put(key, mapLeaves(value, Documents::narrow)));
        metadata.put(DocumentMetadata.DISTANCE.value(), isDistance ? raw : 1 - raw);
        return Document.builder()
                .id(hit.id())
                .text(requireNonNullElse(hit.document(), ""))
                .metadata(metadata)
                .score(isDistance ? 1 / (1 + raw) : raw)
                .build();
    }

    /** Spring AI's readers and splitters put {@code Integer}s in metadata, and code written for them casts to that. */
    private static Object narrow(Object value) {
        if (value instanceof Long number && number == number.intValue()) {
            return number.intValue();
        }
        return value;
    }

    /** Copies nested maps and lists, and converts each value in them that is neither. Nulls are kept. */
    private static Object mapLeaves(Object value, UnaryOperator<Object> convert) {
        if (value instanceof Map<?, ?> map) {
            Map<Object, @Nullable Object> copy = new LinkedHashMap<>();
            map.forEach((key, entry) -> copy.put(key, entry == null ? null : mapLeaves(entry, convert)));
            return copy;
        }
        if (value instanceof Collection<?> elements) {
            List<@Nullable Object> copy = new ArrayList<>(elements.size());
            elements.forEach(element -> copy.add(element == null ? null : mapLeaves(element, convert)));
            return copy;
        }
        return value instanceof Object[] array ? mapLeaves(Arrays.asList(array), convert) : convert.apply(value);
    }
}
