package io.hakes.client;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The shapes of the answers that callers see in another form. */
final class Answers {
    private Answers() {}

    record Problem(@Nullable String code, @Nullable String detail) {}

    record Written(
            long sequence, @Nullable Long deleted, @Nullable Long updated) {
        WriteResult toResult() {
            return new WriteResult(sequence, deleted == null ? updated : deleted);
        }
    }

    record EmbedderList(List<Embedder> embedders) {}

    record FacetList(List<FacetValue> values) {}

    record Counted(long count) {}

    record MeasurementList(List<CollectionInfo.MeasuredRecall> measurements) {}

    record JobList(List<Job> jobs) {}

    record ParameterList(List<ParameterVersion> parameters) {}

    record KeyList(List<ApiKey> keys) {}

    record RestoredKeys(long restored) {}

    record AliasList(List<Alias> aliases) {}

    record Alias(String alias, String collection) {}

    record Stored(
            String id,
            float score,
            @Nullable Float vectorScore,
            @Nullable Float keywordScore,
            float @Nullable [] vector,
            @Nullable Map<String, Object> metadata,
            @Nullable String document,
            @Nullable Instant expiresAt) {
        Point toPoint() {
            return new Point(
                    id,
                    vector == null ? new float[0] : vector,
                    requireNonNullElse(metadata, Map.of()),
                    document,
                    expiresAt);
        }
    }

    record Points(List<Stored> points, @Nullable String nextCursor) {
        Page toPage() {
            return new Page(points.stream().map(Stored::toPoint).toList(), nextCursor);
        }
    }

    record Found(
            List<Stored> hits, boolean partial, @Nullable Explanation explanation) {
        Hits toHits() {
            return new Hits(
                    hits.stream()
                            .map(hit -> new Hit(hit.toPoint(), hit.score, hit.vectorScore, hit.keywordScore))
                            .toList(),
                    partial,
                    explanation);
        }
    }

    record Results(List<Found> results) {}
}
