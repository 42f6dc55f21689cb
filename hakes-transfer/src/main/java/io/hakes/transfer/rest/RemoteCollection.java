package io.hakes.transfer.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.Point;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A collection on a server, by its name or an alias. It need not exist. */
public record RemoteCollection(Connection connection, String name) {
    private static final int MAX_PAGE_POINTS = 2000;
    private static final int FIRST_PAGE_POINTS = 16;
    private static final long PAGE_BYTES = 4 << 20;

    /** {@code count} is null while the server cannot count. */
    public record Description(
            int dimension,
            String metric,
            @Nullable String embedder,
            @Nullable Long count) {
        public String shape() {
            return Reporter.count(dimension, "dimension") + ", " + metric;
        }
    }

    /** Takes the points of a scroll. */
    public interface PointSink {
        void accept(Point point) throws IOException;
    }

    record Page(List<Point> points, @Nullable String nextCursor) {}

    record Listing(Map<String, String> unavailable) {}

    /** Tells whether the name is taken, even by a collection that is too damaged to be described. */
    public boolean exists() {
        return listing().unavailable().containsKey(name) || find() != null;
    }

    public Description describe() {
        return connection.read(connection.send("GET", path(), null), Description.class);
    }

    /** Returns null if there is no such collection. */
    public @Nullable Description find() {
        try {
            return describe();
        } catch (Refusal e) {
            if (e.code().equals("collection_not_found")) {
                return null;
            }
            throw e;
        }
    }

    public Description create(Map<String, ?> settings) {
        byte[] body = Connection.JSON.writeValueAsBytes(settings);
        return connection.read(connection.send("PUT", path(), body), Description.class);
    }

    /** Gives every point to the sink, oldest write first, in pages that are sized by the bytes of the one before. */
    public void scroll(PointSink sink) throws IOException {
        Map<String, Object> request = new HashMap<>();
        request.put("include", List.of("vector", "metadata", "document"));
        request.put("consistency", "strong");
        int ceiling = MAX_PAGE_POINTS;
        int limit = FIRST_PAGE_POINTS;
        while (true) {
            request.put("limit", limit);
            byte[] answer;
            try {
                answer = connection.query(path() + "/points/scroll", Connection.JSON.writeValueAsBytes(request));
            } catch (Refusal e) {
                if (!e.isAboutSize() || limit == 1) {
                    throw e;
                }
                limit /= 2;
                ceiling = limit;
                continue;
            }
            Page page = connection.read(answer, Page.class);
            for (Point point : page.points()) {
                sink.accept(point);
            }
            if (page.nextCursor() == null) {
                return;
            }
            request.put("cursor", page.nextCursor());
            limit = Math.clamp(limit * PAGE_BYTES / answer.length, 1, Math.min(ceiling, 4 * limit));
        }
    }

    /** Opens a backup, which the server writes as it is read. The caller closes it. */
    public InputStream backup() {
        return connection.download(path() + "/backup");
    }

    /** Makes this collection of a backup. {@code sharding} holds the parameters of the call. */
    public Description restore(Map<String, String> sharding, Supplier<InputStream> backup) {
        StringJoiner query = new StringJoiner("&", "?", "").setEmptyValue("");
        sharding.forEach((key, value) -> query.add(key + "=" + value));
        return connection.read(connection.upload(path() + "/restore" + query, backup), Description.class);
    }

    /** A server of the first release refuses the prefix, and is asked for its whole list. */
    private Listing listing() {
        try {
            return connection.read(
                    connection.send("GET", "/v1/collections?limit=1&prefix=" + escapedName(), null), Listing.class);
        } catch (Refusal e) {
            if (!e.code().equals("invalid_request")) {
                throw e;
            }
            return connection.read(connection.send("GET", "/v1/collections", null), Listing.class);
        }
    }

    String path() {
        return "/v1/collections/" + escapedName();
    }

    private String escapedName() {
        return URLEncoder.encode(name, UTF_8).replace("+", "%20");
    }
}
