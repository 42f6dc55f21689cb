package io.hakes.index.embedded;

import static io.hakes.index.embedded.Filter.not;
import static io.hakes.index.embedded.Filter.where;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.hakes.index.Hit;
import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.Seeds;
import io.hakes.index.Tuning;
import io.hakes.index.fault.Damage;
import io.hakes.index.metadata.PlainEvaluator;
import io.hakes.index.metadata.RandomJson;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import java.util.SequencedMap;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Random operations on an index and on a map, which must agree after each. The map is in the order of the upserts. */
class ModelTest {
    private static final int DIMENSION = 12;
    private static final int IDS = 500;
    private static final float[][] POOL = Points.correlated(5000, DIMENSION, 0.5f, 1);

    @TempDir
    Path scratch;

    private Path directory;
    private boolean logged;

    private final SequencedMap<String, Point> model = new LinkedHashMap<>();
    private Metric metric;
    private Random random;
    private RandomJson json;
    private HakesIndex index;
    private int versions;
    private OptionalInt active = OptionalInt.empty();
    private int savedVersions;
    private OptionalInt savedActive = OptionalInt.empty();

    @ParameterizedTest
    @EnumSource
    void theIndexAgreesWithAMap(Metric chosen) throws IOException {
        metric = chosen;
        random = Seeds.random(chosen.ordinal());
        json = new RandomJson(Seeds.vary(chosen.ordinal()));
        directory = scratch.resolve("first");
        open();
        int trainings = 0;
        int crashes = 0;
        for (int step = 0; step < 350; step++) {
            switch (random.nextInt(34)) {
                case 0 -> build();
                case 1, 2 -> trainings += train() ? 1 : 0;
                case 3, 4 -> swap();
                case 5, 6 -> {
                    index.checkpoint();
                    noteSaved();
                }
                case 7, 8 -> {
                    index.close();
                    noteSaved();
                    open();
                }
                case 9, 10, 11, 12 -> delete();
                case 13, 14, 15 -> update();
                case 16 -> deleteByFilter();
                case 17, 18, 19 -> crashes += crash(step) ? 1 : 0;
                case 20, 21, 22, 23 -> upsertVectors();
                case 24 -> replace();
                case 25 -> updateByFilter();
                default -> upsertPoints();
            }
            check();
        }
        index.close();
        assertThat(trainings).isPositive();
        assertThat(crashes).isPositive();
    }

    private void open() throws IOException {
        logged = random.nextInt(4) > 0;
        index = HakesIndex.open(
                directory,
                DIMENSION,
                metric,
                logged ? IndexOptions.defaults().withWriteLog() : IndexOptions.defaults());
    }

    private void noteSaved() {
        savedVersions = versions;
        savedActive = active;
    }

    /** Goes on from a copy of the files as they are. The log has the writes, and the checkpoint has the parameters. */
    private boolean crash(int step) throws IOException {
        if (!logged) {
            return false;
        }
        directory = Damage.copy(directory, scratch.resolve("after-" + step));
        index.close();
        open();
        versions = savedVersions;
        active = savedActive;
        return true;
    }

    private void upsertVectors() {
        Map<String, float[]> batch = new LinkedHashMap<>();
        ids().forEach(id -> batch.put(id, anyVector()));
        index.upsert(batch);
        batch.forEach((id, vector) -> model.putLast(id, Point.of(id, vector)));
    }

    private void upsertPoints() {
        List<Point> batch = anyPoints();
        index.upsert(batch);
        noteUpserted(batch);
    }

    private void replace() {
        Map<String, Object> filter = Map.of("n", random.nextInt(10), "$and", List.of(json.filter(2)));
        List<Point> batch = anyPoints();
        Set<String> others = new HashSet<>(matching(filter).keySet());
        batch.forEach(point -> others.remove(point.id()));
        assertThat(index.replace(Filter.of(filter), batch)).isEqualTo(others.size());
        model.keySet().removeAll(others);
        noteUpserted(batch);
    }

    private void updateByFilter() {
        Map<String, Object> filter = Map.of("n", random.nextInt(10));
        Map<String, Object> change = json.metadata();
        Map<String, Map<String, Object>> matches = matching(filter);
        assertThat(index.updateMetadata(Filter.of(filter), change)).isEqualTo(matches.size());
        matches.forEach((id, metadata) -> {
            Map<String, Object> merged = new HashMap<>(metadata);
            merged.putAll(change);
            model.put(id, model.get(id).withMetadata(merged));
        });
    }

    /** One in ten has expired already, and one will in the far future. */
    private List<Point> anyPoints() {
        return ids().stream()
                .map(id -> Point.of(id, anyVector())
                        .withMetadata(anyMetadata())
                        .withDocument(random.nextBoolean() ? null : "é𝄞".repeat(random.nextInt(4)))
                        .withExpiresAt(random.nextInt(5) > 0 ? null : random.nextBoolean() ? Instant.MIN : Instant.MAX))
                .toList();
    }

    private void noteUpserted(List<Point> batch) {
        Map<String, Point> last = new LinkedHashMap<>();
        batch.forEach(point -> last.put(point.id(), point));
        last.forEach(model::putLast);
        model.values()
                .removeIf(point ->
                        point.expiresAt().filter(Instant.now()::isAfter).isPresent());
    }

    private Map<String, Map<String, Object>> matching(Map<String, Object> filter) {
        return model.values().stream()
                .filter(point -> PlainEvaluator.matches(filter, point.id(), point.metadata()))
                .collect(Collectors.toMap(Point::id, Point::metadata));
    }

    private void update() {
        Map<String, Map<String, Object>> changes = new HashMap<>();
        ids().forEach(id -> changes.put(id, anyMetadata()));
        assertThat(index.updateMetadata(changes))
                .isEqualTo(changes.keySet().stream().filter(model::containsKey).count());
        changes.forEach((id, change) -> model.computeIfPresent(id, (_, point) -> {
            Map<String, Object> merged = new HashMap<>(point.metadata());
            merged.putAll(change);
            return point.withMetadata(merged);
        }));
    }

    private void deleteByFilter() {
        long number = random.nextInt(10);
        int before = model.size();
        model.values()
                .removeIf(point -> Long.valueOf(number).equals(point.metadata().get("n")));
        assertThat(index.delete(where("n").eq(number))).isEqualTo(before - model.size());
    }

    private void delete() {
        List<String> ids = ids();
        assertThat(index.delete(ids))
                .isEqualTo(ids.stream().filter(id -> model.remove(id) != null).count());
    }

    private void build() {
        if (!model.isEmpty()) {
            index.build(
                    random.nextBoolean()
                            ? BuildOptions.defaults()
                            : BuildOptions.defaults().withSingleAssignment());
            versions = 1;
            active = OptionalInt.of(0);
        }
    }

    private boolean train() {
        if (versions == 0 || model.size() < 200) {
            return false;
        }
        TrainResult result = index.train();
        assertThat(result.version()).isEqualTo(versions++);
        active = result.activated() ? OptionalInt.of(result.version()) : active;
        return true;
    }

    private void swap() {
        if (versions > 0) {
            active = OptionalInt.of(random.nextInt(versions));
            index.activate(active.getAsInt());
        }
    }

    private void check() {
        assertThat(index.count()).isEqualTo(model.size());
        assertThat(index.activeVersion()).isEqualTo(active);
        ids().forEach(id -> {
            assertThat(index.getPoint(id).orElse(null)).isEqualTo(model.get(id));
            assertThat(index.get(id).orElse(null))
                    .isEqualTo(model.containsKey(id) ? model.get(id).vector() : null);
        });

        float[] query = POOL[random.nextInt(POOL.length)];
        List<Hit> all = index.searchExactly(query, IDS);
        assertThat(all.stream().map(Hit::id).sorted().toList())
                .isEqualTo(model.keySet().stream().sorted().toList());
        assertThat(all.stream()
                        .mapToDouble(hit -> metric == Metric.L2 ? hit.score() : -hit.score())
                        .toArray())
                .isSorted();
        all.forEach(hit -> assertThat((double) hit.score())
                .isCloseTo(Points.score(metric, query, model.get(hit.id()).vector()), within(1e-4)));
        assertThat(index.search(query, IDS, Tuning.of(1, 1))).isEqualTo(all);
        assertThat(index.search(query, 10))
                .hasSize(Math.min(10, all.size()))
                .doesNotHaveDuplicates()
                .allMatch(all::contains);
        assertThat(index.scroll(Scroll.all()).toList()).isEqualTo(List.copyOf(model.values()));
        checkAFilter(query, all);
        checkAKey(query, all);
    }

    private void checkAKey(float[] query, List<Hit> all) {
        Map<String, Object> condition = random.nextBoolean() ? Map.of() : json.filter(3);
        Filter filter = Filter.of(condition);
        Map<String, Map<String, Object>> matches = matching(condition);
        String key = json.key();
        Scroll scroll = Scroll.matching(filter);

        assertThat(index.scroll(scroll.orderBy(key)).map(Point::id).toList())
                .isEqualTo(PlainEvaluator.ordered(matches, key, false));
        assertThat(index.scroll(scroll.orderByDescending(key)).map(Point::id).toList())
                .isEqualTo(PlainEvaluator.ordered(matches, key, true));
        assertThat(index.facets(key, 20, filter).stream()
                        .map(facet -> List.of(facet.value(), facet.count()))
                        .toList())
                .isEqualTo(PlainEvaluator.facets(matches.values(), key, 20));
        List<Hit> ranked =
                all.stream().filter(hit -> matches.containsKey(hit.id())).toList();
        List<String> ids = ranked.stream().map(Hit::id).toList();
        Search search = Search.near(query).filter(filter).exact();
        assertThat(index.search(search.groupBy("n", 2).offset(3)).stream()
                        .map(ScoredPoint::id)
                        .toList())
                .isEqualTo(PlainEvaluator.grouped(ids, matches::get, "n", 2).stream()
                        .skip(3)
                        .limit(10)
                        .toList());
        if (!ranked.isEmpty()) {
            int last = random.nextInt(ranked.size());
            assertThat(index.search(search.after(ranked.get(last).score(), ids.get(last))).stream()
                            .map(ScoredPoint::id)
                            .toList())
                    .isEqualTo(ids.stream().skip(last + 1L).limit(10).toList());
        }
    }

    private void checkAFilter(float[] query, List<Hit> all) {
        int bound = random.nextInt(10);
        String tag = "t" + random.nextInt(3);
        Filter filter = where("n")
                .gte(bound)
                .and(not(where("tags").eq(tag)))
                .or(where("n").absent().and(where("tags").exists()));
        Predicate<Point> matches = point -> {
            List<?> tags = (List<?>) point.metadata().get("tags");
            return point.metadata().get("n") instanceof Long n
                    ? n >= bound && (tags == null || !tags.contains(tag))
                    : tags != null;
        };
        List<Point> matching = model.values().stream().filter(matches).toList();
        assertThat(index.count(filter)).isEqualTo(matching.size());
        assertThat(index.scroll(Scroll.matching(filter)).toList()).isEqualTo(matching);
        List<ScoredPoint> nearest = all.stream()
                .map(hit -> new ScoredPoint(model.get(hit.id()), hit.score()))
                .filter(hit -> matches.test(hit.point()))
                .toList();
        Search search = Search.near(query).filter(filter);
        assertThat(index.search(search.k(IDS).exact())).isEqualTo(nearest);
        assertThat(index.search(search.k(1).tuning(Tuning.of(1, 1))))
                .hasSize(Math.min(1, nearest.size()))
                .allMatch(nearest::contains);
        assertThat(index.search(search)).isEqualTo(nearest.stream().limit(10).toList());
    }

    private float[] anyVector() {
        return POOL[random.nextInt(POOL.length)];
    }

    /** Each key may be set, be null or be left out. */
    private Map<String, Object> anyMetadata() {
        Map<String, Object> metadata = json.metadata();
        if (random.nextInt(4) > 0) {
            metadata.put("n", random.nextInt(8) == 0 ? null : random.nextInt(10));
        }
        if (random.nextBoolean()) {
            metadata.put(
                    "tags",
                    random.ints(random.nextInt(3), 0, 3).mapToObj(i -> "t" + i).toList());
        }
        return metadata;
    }

    private List<String> ids() {
        return Stream.generate(() -> "p" + random.nextInt(IDS))
                .limit(random.nextInt(80))
                .toList();
    }
}
