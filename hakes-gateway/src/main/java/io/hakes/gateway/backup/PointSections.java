package io.hakes.gateway.backup;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.hakes.core.collection.Settings;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.json.PointId;
import io.hakes.gateway.json.UserText;
import io.hakes.gateway.write.IncomingPoint;
import io.hakes.index.CorruptFileException;
import io.hakes.index.backup.SectionReader;
import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.TenantIds;
import io.hakes.index.refine.Vectors;
import io.hakes.index.segment.Lifetime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import tools.jackson.core.JacksonException;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.json.JsonMapper;

/**
 * Encodes and decodes the sections of a backup that hold points. Metadata is JSON, and not the stages' packed form, so
 * that any program can read it. The body of such a section is:
 *
 * <pre>list of (string id, floats vector, string metadata, optional string document), longs lifetimes</pre>
 *
 * A backup whose manifest has format 1 lacks the {@link Lifetime}s. They come last so that a reader written for format
 * 1 still finds the points.
 */
final class PointSections {
    private static final TypeReference<Map<String, Object>> FIELDS = new TypeReference<>() {};

    private PointSections() {}

    static byte[] encode(List<StoredPoint> points) {
        return Encoder.encode(out -> out.writeList(
                        points,
                        (point, _) -> out.writeString(point.id())
                                .writeFloats(requireNonNull(point.vector()))
                                .writeBytes(JsonMapper.shared()
                                        .writeValueAsBytes(
                                                requireNonNull(point.metadata()).asMap()))
                                .writeOptional(point.document(), (document, _) -> out.writeString(document)))
                .writeLongs(points.stream()
                        .mapToLong(point -> point.lifetime().encoded())
                        .toArray()));
    }

    static List<IncomingPoint> decode(byte[] body, int format, Settings settings) throws CorruptFileException {
        try {
            return Decoder.decode(body, in -> {
                List<IncomingPoint> points = in.readList(_ -> read(in, settings));
                return format < 2 ? points : withLifetimes(points, in.readLongs());
            });
        } catch (IllegalArgumentException e) {
            throw SectionReader.corrupt("a point in it is not valid: " + e.getMessage());
        } catch (JacksonException _) {
            throw SectionReader.corrupt("the metadata of a point in it is not a JSON object");
        }
    }

    private static List<IncomingPoint> withLifetimes(List<IncomingPoint> points, long[] lifetimes) {
        if (lifetimes.length != points.size()) {
            throw new IllegalArgumentException(points.size() + " points have " + lifetimes.length + " lifetimes");
        }
        List<IncomingPoint> timed = new ArrayList<>(points.size());
        for (IncomingPoint point : points) {
            timed.add(new IncomingPoint(
                    point.id(),
                    point.vector(),
                    point.metadata(),
                    point.document(),
                    new Lifetime(lifetimes[timed.size()])));
        }
        return timed;
    }

    private static IncomingPoint read(Decoder in, Settings settings) {
        String id = in.readString();
        for (String part :
                settings.multiTenant() ? List.of(TenantIds.tenantOf(id), TenantIds.ownId(id)) : List.of(id)) {
            if (part.isEmpty() || UserText.utf8Length(part) > PointId.MAX_BYTES) {
                throw new IllegalArgumentException("an id has 1 to " + PointId.MAX_BYTES + " bytes");
            }
        }
        float[] vector = in.readFloats();
        Vectors.check(vector, settings.dimension(), settings.metric());
        Map<String, Object> fields = JsonMapper.shared().readValue(in.readBytes(), FIELDS);
        return new IncomingPoint(
                id,
                vector,
                Metadata.of(requireNonNullElse(fields, Map.of())),
                in.readOptional(Decoder::readString),
                Lifetime.UNTIMED);
    }
}
