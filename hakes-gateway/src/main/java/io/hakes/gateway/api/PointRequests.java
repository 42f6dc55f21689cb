package io.hakes.gateway.api;

import io.hakes.core.collection.Settings;
import io.hakes.gateway.json.DocumentDeserializer;
import io.hakes.gateway.json.MetadataFilterJson;
import io.hakes.gateway.json.MetadataJson;
import io.hakes.gateway.json.PointId;
import io.hakes.gateway.json.UserText;
import io.hakes.gateway.json.VectorJson;
import io.hakes.gateway.route.Consistency;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.gateway.write.IncomingPoint;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.metadata.Ordering;
import io.hakes.index.segment.Lifetime;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.annotation.JsonDeserialize;

/**
 * The request bodies of the routes on points. Fields are nullable because a client may omit them, and the methods
 * validate them.
 */
final class PointRequests {
    private static final int DEFAULT_PAGE = 100;
    private static final int DEFAULT_FACETS = 10;

    private PointRequests() {}

    record Upsert(
            @Nullable List<@Nullable NewPoint> points,
            @Nullable MetadataFilterJson replace,
            @Nullable PointId tenant) {
        List<IncomingPoint> check(Settings settings, LimitProperties limits) {
            List<NewPoint> given = RequestChecks.list("points", points);
            Lifetime now = Lifetime.upsertedAt(System.currentTimeMillis());
            return IntStream.range(0, given.size())
                    .mapToObj(i -> given.get(i).check(i, settings, limits, now))
                    .toList();
        }
    }

    record NewPoint(
            @Nullable PointId id,
            @Nullable VectorJson vector,
            @Nullable MetadataJson metadata,

            @JsonDeserialize(using = DocumentDeserializer.class) @Nullable
            String document,

            @Nullable String expiresAt) {

        IncomingPoint check(int index, Settings settings, LimitProperties limits, Lifetime upserted) {
            String text = RequestChecks.required("points[" + index + "].id", id).text();
            String prefix = prefix(index, text);
            boolean embeds = vector == null && settings.embedding() != null;
            if (embeds && document == null) {
                throw RequestChecks.invalid(prefix + "vector is required, or a document to embed");
            }
            float[] values = embeds
                    ? UpsertEmbedding.PENDING
                    : RequestChecks.vector(
                            prefix,
                            RequestChecks.required(prefix + "vector", vector).values(),
                            settings);
            Metadata parsed = metadata == null
                    ? Metadata.EMPTY
                    : RequestChecks.parsed(prefix, metadata.patch()).applyTo(Metadata.EMPTY);
            limits.metadataLimit().check(parsed, () -> prefix + "metadata has ");
            long documentBytes = document == null ? 0 : UserText.utf8Length(document);
            if (documentBytes < 0) {
                throw RequestChecks.invalid(prefix + "document " + UserText.NOT_UNICODE);
            }
            RequestChecks.size(
                    prefix + "document", documentBytes, limits.document().toBytes());
            return new IncomingPoint(
                    text,
                    values,
                    parsed,
                    document,
                    expiresAt == null ? upserted : Lifetime.until(RequestChecks.time(prefix + "expiresAt", expiresAt)));
        }
    }

    record Update(
            @Nullable List<@Nullable MetadataUpdate> points,
            @Nullable MetadataFilterJson filter,
            @Nullable MetadataJson metadata,
            @Nullable PointId tenant) {

        /** Returns the patch of an update by filter. */
        MetadataPatch sharedPatch(LimitProperties limits) {
            MetadataPatch patch = RequestChecks.parsed(
                    "", RequestChecks.required("metadata", metadata).patch());
            RequestChecks.size("metadata", patch.size(), limits.metadata().toBytes());
            return patch;
        }

        /** Returns the patches of an update by ids. */
        Map<String, MetadataPatch> check(LimitProperties limits) {
            List<MetadataUpdate> given = RequestChecks.list("points", points);
            Map<String, MetadataPatch> patches = new LinkedHashMap<>();
            for (int i = 0; i < given.size(); i++) {
                String id = RequestChecks.required(
                                "points[" + i + "].id", given.get(i).id())
                        .text();
                MetadataJson json = RequestChecks.required(
                        prefix(i, id) + "metadata", given.get(i).metadata());
                MetadataPatch patch = RequestChecks.parsed(prefix(i, id), json.patch());
                RequestChecks.size(
                        prefix(i, id) + "metadata",
                        patch.size(),
                        limits.metadata().toBytes());
                patches.merge(id, patch, MetadataPatch::then);
            }
            return patches;
        }
    }

    record MetadataUpdate(@Nullable PointId id, @Nullable MetadataJson metadata) {}

    record Delete(
            @Nullable List<@Nullable PointId> ids,
            @Nullable MetadataFilterJson filter,
            @Nullable PointId tenant) {}

    record Get(
            @Nullable List<@Nullable PointId> ids,
            @Nullable List<@Nullable Part> include,
            @Nullable PointId tenant,
            @Nullable Consistency consistency,
            @Nullable Long minSequence)
            implements ReadRequest {}

    record Count(
            @Nullable MetadataFilterJson filter,
            @Nullable PointId tenant,
            @Nullable Consistency consistency,
            @Nullable Long minSequence)
            implements ReadRequest {}

    record Scroll(
            @Nullable MetadataFilterJson filter,
            @Nullable Long limit,
            @Nullable String cursor,
            @Nullable OrderBy orderBy,
            @Nullable List<@Nullable Part> include,
            @Nullable PointId tenant,
            @Nullable Consistency consistency,
            @Nullable Long minSequence)
            implements ReadRequest {
        int pageSize(LimitProperties limits) {
            return limit == null
                    ? Math.min(DEFAULT_PAGE, limits.points())
                    : RequestChecks.between("limit", limit, 1, limits.points());
        }
    }

    enum Direction {
        ASC,
        DESC
    }

    record OrderBy(@Nullable String key, @Nullable Direction direction) {

        Ordering check() {
            return new Ordering(RequestChecks.key("orderBy.key", key), direction == Direction.DESC);
        }
    }

    record Facets(
            @Nullable String key,
            @Nullable MetadataFilterJson filter,
            @Nullable Long limit,
            @Nullable PointId tenant,
            @Nullable Consistency consistency,
            @Nullable Long minSequence)
            implements ReadRequest {

        int mostValues(LimitProperties limits) {
            return limit == null ? DEFAULT_FACETS : RequestChecks.between("limit", limit, 1, limits.points());
        }
    }

    static List<String> ids(@Nullable List<@Nullable PointId> ids) {
        List<PointId> given = RequestChecks.list("ids", ids);
        return given.stream().map(PointId::text).toList();
    }

    static String prefix(int index, String id) {
        return "points[" + index + "] (id '" + UserText.shorten(id) + "'): ";
    }
}
