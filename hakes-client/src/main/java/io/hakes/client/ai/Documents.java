package io.hakes.client.ai;

import static java.util.Objects.requireNonNullElse;

import io.hakes.client.Hit;
import io.hakes.client.Metric;
import io.hakes.client.Point;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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

    /** Spring AI writes a date to the second, and dates compare as text only if all have one form. */
    @SuppressWarnings("JavaUtilDate") // A java.sql.Date has no toInstant.
    static Object stored(Object value) {
        if (value instanceof Date date) {
            return Instant.ofEpochMilli(date.getTime())
                    .truncatedTo(ChronoUnit.SECONDS)
                    .toString();
        }
        return value instanceof Collection<?> several
                ? several.stream().map(Documents::stored).toList()
                : value;
    }

    /** In Spring AI a higher score is always closer, and thresholds go from 0 to 1, which a distance must fit. */
    static Document fromHit(Hit hit, Metric metric) {
        double raw = hit.score();
        Map<String, Object> metadata = new LinkedHashMap<>();
        hit.metadata().forEach((key, value) -> metadata.put(key, narrow(value)));
        metadata.put(DocumentMetadata.DISTANCE.value(), metric == Metric.L2 ? raw : 1 - raw);
        return Document.builder()
                .id(hit.id())
                .text(requireNonNullElse(hit.document(), ""))
                .metadata(metadata)
                .score(metric == Metric.L2 ? 1 / (1 + raw) : raw)
                .build();
    }

    /** Spring AI's readers and splitters put {@code Integer}s in metadata, and code written for them casts to that. */
    private static Object narrow(Object value) {
        if (value instanceof Long number && number == number.intValue()) {
            return number.intValue();
        }
        return value instanceof List<?> list
                ? list.stream().map(Documents::narrow).toList()
                : value;
    }
}
