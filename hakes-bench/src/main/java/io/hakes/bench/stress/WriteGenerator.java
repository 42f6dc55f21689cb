package io.hakes.bench.stress;

import io.hakes.bench.harness.server.RestClient;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Generates seeded writes that replace a collection's points at a steady size, and tracks the points that they must
 * leave. Ids and stamps are never reused, so a server that remembers one for ever shows a leak. One thread uses it.
 */
final class WriteGenerator {
    static final int SHELVES = 10;

    private static final int BATCH = 80;
    private static final int LARGEST_INSERT = 1000;
    private static final int VERSIONS_TO_A_STAMP = 20;

    private final int size;
    private final List<Point> live = new ArrayList<>();
    /** The vectors that no point has, so that no two points tie. */
    private final Deque<float[]> spare;

    private final SplittableRandom random = new SplittableRandom(1);
    private int writes;
    private int ids;
    private long versions;
    private long upserted;

    record Point(int id, float[] vector, int shelf, String stamp) {
        Map<String, Object> metadata() {
            return Map.of("shelf", shelf, "stamp", stamp);
        }
    }

    /** A request that may be repeated. */
    record Write(String route, Map<String, ?> body) {}

    WriteGenerator(List<float[]> vectors, int size) {
        this.size = size;
        spare = new ArrayDeque<>(vectors);
    }

    List<Point> points() {
        return List.copyOf(live);
    }

    boolean isFull() {
        return live.size() == size;
    }

    long upserted() {
        return upserted;
    }

    /** Returns the next write, which {@link #points} already reflects. Deleted points are replaced first. */
    Write next() {
        if (!isFull()) {
            return insert();
        }
        return switch (writes++ % 8) {
            case 1, 5 -> update();
            case 3 -> deleteByIds();
            case 7 -> deleteByFilter();
            default -> overwrite();
        };
    }

    private Write insert() {
        List<Point> fresh = Stream.generate(() -> version(ids++, spare.remove()))
                .limit(Math.min(LARGEST_INSERT, size - live.size()))
                .toList();
        live.addAll(fresh);
        return upsert(fresh);
    }

    private Write overwrite() {
        List<Point> chosen = choose();
        chosen.forEach(old -> spare.add(old.vector()));
        chosen.replaceAll(old -> version(old.id(), spare.remove()));
        return upsert(chosen);
    }

    private Write update() {
        List<Point> chosen = choose();
        chosen.replaceAll(old -> version(old.id(), old.vector()));
        List<?> points = chosen.stream()
                .map(point -> Map.of("id", point.id(), "metadata", point.metadata()))
                .toList();
        return new Write("/points/update", Map.of("points", points));
    }

    private Write deleteByIds() {
        List<Point> chosen = choose();
        List<Integer> gone = chosen.stream().map(Point::id).toList();
        chosen.forEach(point -> spare.add(point.vector()));
        chosen.clear();
        return new Write("/points/delete", Map.of("ids", gone));
    }

    private Write deleteByFilter() {
        String stamp = live.get(random.nextInt(live.size())).stamp();
        live.stream().filter(point -> point.stamp().equals(stamp)).forEach(point -> spare.add(point.vector()));
        live.removeIf(point -> point.stamp().equals(stamp));
        return new Write("/points/delete", Map.of("filter", Map.of("stamp", stamp)));
    }

    private Write upsert(List<Point> points) {
        upserted += points.size();
        List<?> bodies = points.stream()
                .map(point -> Map.of(
                        "id", point.id(), "vector", RestClient.base64(point.vector()), "metadata", point.metadata()))
                .toList();
        return new Write("/points", Map.of("points", bodies));
    }

    private Point version(int id, float[] vector) {
        return new Point(id, vector, random.nextInt(SHELVES), "s" + versions++ / VERSIONS_TO_A_STAMP);
    }

    /** Moves a random batch to the end of the points, and returns a view of it. */
    private List<Point> choose() {
        for (int last = live.size() - 1; last >= live.size() - BATCH; last--) {
            Collections.swap(live, last, random.nextInt(last + 1));
        }
        return live.subList(live.size() - BATCH, live.size());
    }
}
