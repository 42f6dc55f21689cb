package io.hakes.bench.stress;

import io.hakes.bench.harness.server.RestClient;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Generates seeded writes that replace one tenant's points at a steady size, and tracks the points that they must
 * leave. A tenant never reuses an id, a stamp or a tag, so a server that remembers one for ever shows a leak. Every
 * tenant uses the same ones, so a write that reaches another tenant changes its points. One thread uses it.
 */
final class WriteGenerator {
    static final int SHELVES = 10;

    /** Every document has it. */
    static final String COMMON_WORD = "soak";

    private static final int BATCH = 80;
    private static final int LARGEST_INSERT = 1000;
    private static final int VERSIONS_TO_A_STAMP = 20;

    /** Tags are numbers that no source's text has. */
    private static final long FIRST_TAG = 7_000_000_000L;

    private static final Instant DISTANT_EXPIRY = Instant.parse("2999-01-01T00:00:00Z");

    private final String tenant;
    private final int size;
    private final Duration lifetime;
    private final List<Point> live = new ArrayList<>();
    /** The sources that no point has, so that no two points tie. */
    private final Deque<Source> spare;

    private final SplittableRandom random;
    private int writes;
    private int ids;
    private long versions;
    private long upserted;
    private Instant lastExpiry = Instant.EPOCH;

    /** A text and its vector. */
    record Source(float[] vector, String text) {}

    /** The {@code tag} is a word of the document, which a few points share. */
    record Point(
            int id,
            Source source,
            int shelf,
            String stamp,
            String tag,
            @Nullable Instant expiresAt) {
        String document() {
            return source.text() + " " + COMMON_WORD + " " + tag;
        }
    }

    /** A request that may be repeated. */
    record Write(String route, Map<String, ?> body) {}

    /** The points that are made to expire do so {@code lifetime} after their write is generated. */
    WriteGenerator(String tenant, List<Source> sources, int size, Duration lifetime) {
        this.tenant = tenant;
        this.size = size;
        this.lifetime = lifetime;
        spare = new ArrayDeque<>(sources);
        random = new SplittableRandom(tenant.hashCode());
    }

    String tenant() {
        return tenant;
    }

    /** Returns the points that must be left after {@link #lastExpiry}. */
    List<Point> points() {
        return List.copyOf(live);
    }

    boolean isFull() {
        return live.size() == size;
    }

    long upserted() {
        return upserted;
    }

    Instant lastExpiry() {
        return lastExpiry;
    }

    /** Returns the next write, which {@link #points} already reflects. Points that will be gone are replaced first. */
    Write next() {
        if (!isFull()) {
            return insert();
        }
        return switch (writes++ % 8) {
            case 1, 5 -> update();
            case 2 -> expire();
            case 3 -> deleteByIds();
            case 7 -> deleteByFilter();
            default -> overwrite();
        };
    }

    private Write insert() {
        List<Point> fresh = Stream.generate(() -> longLived(ids++))
                .limit(Math.min(LARGEST_INSERT, size - live.size()))
                .toList();
        live.addAll(fresh);
        return upsert(fresh);
    }

    private Write overwrite() {
        List<Point> chosen = choose();
        chosen.forEach(old -> spare.add(old.source()));
        chosen.replaceAll(old -> longLived(old.id()));
        return upsert(chosen);
    }

    /** Overwrites points with ones that expire soon. No later write names their ids, so only expiry removes them. */
    private Write expire() {
        lastExpiry = Instant.now().plus(lifetime);
        return upsert(remove().stream()
                .map(old -> version(old.id(), old.source(), lastExpiry))
                .toList());
    }

    private Write update() {
        List<Point> chosen = choose();
        chosen.replaceAll(old ->
                new Point(old.id(), old.source(), random.nextInt(SHELVES), nextStamp(), old.tag(), old.expiresAt()));
        List<?> points = chosen.stream()
                .map(point -> Map.of("id", point.id(), "metadata", metadata(point)))
                .toList();
        return write("/points/update", "points", points);
    }

    private Write deleteByIds() {
        return write("/points/delete", "ids", remove().stream().map(Point::id).toList());
    }

    private Write deleteByFilter() {
        String stamp = live.get(random.nextInt(live.size())).stamp();
        live.stream().filter(point -> point.stamp().equals(stamp)).forEach(point -> spare.add(point.source()));
        live.removeIf(point -> point.stamp().equals(stamp));
        return write("/points/delete", "filter", Map.of("stamp", stamp));
    }

    private Write upsert(List<Point> points) {
        upserted += points.size();
        return write("/points", "points", points.stream().map(this::json).toList());
    }

    private Write write(String route, String field, Object value) {
        return new Write(route, Map.of("tenant", tenant, field, value));
    }

    private Map<String, Object> json(Point point) {
        Map<String, Object> json = new HashMap<>(Map.of(
                "id", point.id(),
                "vector", RestClient.base64(point.source().vector()),
                "document", point.document(),
                "metadata", metadata(point)));
        if (point.expiresAt() instanceof Instant time) {
            json.put("expiresAt", time.toString());
        }
        return json;
    }

    private Map<String, Object> metadata(Point point) {
        return Map.of("owner", tenant, "shelf", point.shelf(), "stamp", point.stamp());
    }

    /** Half of these have an expiry too, which no run reaches. */
    private Point longLived(int id) {
        return version(id, spare.remove(), random.nextBoolean() ? DISTANT_EXPIRY : null);
    }

    private Point version(int id, Source source, @Nullable Instant expiresAt) {
        String tag = Long.toString(FIRST_TAG + versions / VERSIONS_TO_A_STAMP);
        return new Point(id, source, random.nextInt(SHELVES), nextStamp(), tag, expiresAt);
    }

    private String nextStamp() {
        return "s" + versions++ / VERSIONS_TO_A_STAMP;
    }

    /** Takes a random batch out of the points. */
    private List<Point> remove() {
        List<Point> chosen = choose();
        List<Point> gone = List.copyOf(chosen);
        chosen.clear();
        gone.forEach(point -> spare.add(point.source()));
        return gone;
    }

    /** Moves a random batch to the end of the points, and returns a view of it. */
    private List<Point> choose() {
        for (int last = live.size() - 1; last >= live.size() - BATCH; last--) {
            Collections.swap(live, last, random.nextInt(last + 1));
        }
        return live.subList(live.size() - BATCH, live.size());
    }
}
