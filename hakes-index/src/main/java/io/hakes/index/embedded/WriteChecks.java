package io.hakes.index.embedded;

import io.hakes.index.Metric;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.refine.Vectors;
import io.hakes.index.rows.RowKeys;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Checks a whole write before any of it is logged or applied. Each refusal is an IllegalArgumentException. */
final class WriteChecks {
    private static final int MAX_ID_BYTES = 512;

    private WriteChecks() {}

    /** Returns the last point of each id. */
    static List<Point> checkPoints(Collection<Point> points, int dimension, Metric metric) {
        checkSize(points.size());
        Map<String, Point> last = LinkedHashMap.newLinkedHashMap(points.size());
        for (Point point : points) {
            checkId(point.id());
            try {
                Vectors.check(point.values, dimension, metric);
            } catch (IllegalArgumentException e) {
                throw naming(point.id(), e);
            }
            last.put(point.id(), point);
        }
        return List.copyOf(last.values());
    }

    static Map<String, MetadataPatch> checkPatches(
            Map<String, ? extends Map<String, ? extends @Nullable Object>> changes) {
        checkSize(changes.size());
        Map<String, MetadataPatch> patches = new LinkedHashMap<>();
        changes.forEach((id, change) -> {
            checkId(id);
            try {
                patches.put(id, MetadataPatch.of(change));
            } catch (IllegalArgumentException e) {
                throw naming(id, e);
            }
        });
        return patches;
    }

    /** Returns each id once. */
    static List<String> checkIds(Collection<String> ids) {
        List<String> distinct = ids.stream().distinct().toList();
        distinct.forEach(WriteChecks::checkId);
        return distinct;
    }

    /** UTF-8 cannot hold half of a surrogate pair, so such a string would come back changed. */
    static boolean isValidUnicode(String text) {
        for (int i = 0; i < text.length(); ) {
            int codePoint = text.codePointAt(i);
            if (codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE) {
                return false;
            }
            i += Character.charCount(codePoint);
        }
        return true;
    }

    private static void checkId(String id) {
        if (id.isEmpty() || id.getBytes(StandardCharsets.UTF_8).length > MAX_ID_BYTES || !isValidUnicode(id)) {
            throw new IllegalArgumentException("an id must be valid Unicode of 1 to " + MAX_ID_BYTES + " UTF-8 bytes");
        }
    }

    static void checkSize(int points) {
        if (points > RowKeys.MAX_BATCH) {
            throw new IllegalArgumentException("a batch holds at most " + RowKeys.MAX_BATCH + " points");
        }
    }

    private static IllegalArgumentException naming(String id, IllegalArgumentException cause) {
        return new IllegalArgumentException("point " + id + ": " + cause.getMessage(), cause);
    }
}
