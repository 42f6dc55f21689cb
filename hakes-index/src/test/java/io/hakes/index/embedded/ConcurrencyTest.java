package io.hakes.index.embedded;

import static io.hakes.index.embedded.Filter.where;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.index.Hit;
import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.Seeds;
import io.hakes.index.fault.Damage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConcurrencyTest {
    private static final float[][] POOL = Points.correlated(2000, 16, 0, 1);
    private static final List<String> KEPT =
            IntStream.range(0, 400).mapToObj(i -> "kept-" + i).toList();

    /** Their metadata is always updated in one batch. */
    private static final List<String> TWINS = List.of("left", "right");

    private final AtomicInteger turn = new AtomicInteger();

    /** Every passing point below this number has been deleted for good. */
    private final AtomicInteger deletedBelow = new AtomicInteger();

    private final AtomicBoolean done = new AtomicBoolean();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void readersNeverSeeAPointDeletedDoubledOrMissingWhileEverythingElseGoesOn(boolean logged, @TempDir Path scratch)
            throws Exception {
        Path directory = scratch.resolve("index");
        IndexOptions options = logged ? IndexOptions.defaults().withWriteLog() : IndexOptions.defaults();
        try (HakesIndex index = HakesIndex.open(directory, 16, Metric.L2, options);
                ExecutorService threads = Executors.newCachedThreadPool()) {
            Random random = Seeds.random(1);
            index.upsert(KEPT.stream().map(id -> Point.of(id, any(random))).toList());
            index.upsert(TWINS.stream()
                    .map(id -> Point.of(id, any(random)).withMetadata(Map.of("turn", 0)))
                    .toList());
            List<Future<Integer>> loops = new ArrayList<>();
            for (Runnable step : List.<Runnable>of(
                    () -> index.upsert(KEPT.get(random.nextInt(KEPT.size())), any(random)),
                    () -> addAndDeleteAPair(index, random),
                    () -> updateTheTwins(index),
                    () -> readTheTwins(index, random),
                    () -> read(index, random),
                    () -> read(index, random))) {
                loops.add(threads.submit(() -> repeat(step)));
            }
            try {
                for (int round = 0; round < 4; round++) {
                    index.build();
                    index.checkpoint();
                    index.activate(index.train().version());
                    index.activate(0);
                }
            } finally {
                done.set(true);
            }
            for (Future<Integer> loop : loops) {
                assertThat(loop.get()).isGreaterThan(10);
            }
            assertThat(index.search(POOL[0], 1000))
                    .hasSize(KEPT.size() + TWINS.size())
                    .isEqualTo(index.searchExactly(POOL[0], 1000));
            if (logged) {
                try (HakesIndex crashed =
                        HakesIndex.open(Damage.copy(directory, scratch.resolve("copy")), 16, Metric.L2)) {
                    assertThat(crashed.scroll(Scroll.all()).toList())
                            .isEqualTo(index.scroll(Scroll.all()).toList());
                }
            }
        }
    }

    @Test
    void aSearchThatMeetsCloseEndsWellOrIsToldThatTheIndexIsClosed(@TempDir Path directory) throws Exception {
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            for (int round = 0; round < 10; round++) {
                HakesIndex index = HakesIndex.open(directory, 16, Metric.L2);
                Random random = Seeds.random(round);
                index.upsert(KEPT.stream().map(id -> Point.of(id, any(random))).toList());
                index.checkpoint();
                CountDownLatch searching = new CountDownLatch(1);
                Future<?> reader = threads.submit(() -> {
                    while (index.search(Search.near(any(random)).k(1000)).size() == KEPT.size()) {
                        searching.countDown();
                    }
                });
                assertThat(searching.await(1, TimeUnit.MINUTES)).isTrue();
                index.close();
                assertThatThrownBy(reader::get).hasRootCauseMessage("the index is closed");
            }
        }
    }

    private void updateTheTwins(HakesIndex index) {
        Map<String, Object> change = Map.of("turn", turn.incrementAndGet());
        assertThat(index.updateMetadata(Map.of(TWINS.getFirst(), change, TWINS.getLast(), change)))
                .isEqualTo(2);
    }

    private static void readTheTwins(HakesIndex index, Random random) {
        Filter twins = where("turn").gte(0);
        List<ScoredPoint> hits = index.search(Search.near(any(random)).filter(twins));
        assertThat(hits).map(ScoredPoint::id).containsExactlyInAnyOrderElementsOf(TWINS);
        assertThat(hits.getFirst().point().metadata())
                .isEqualTo(hits.getLast().point().metadata());
        assertThat(index.count(twins)).isEqualTo(2);
        assertThat(index.scroll(Scroll.matching(twins)).map(Point::id)).containsExactlyElementsOf(TWINS);
    }

    private int repeat(Runnable step) {
        int steps = 0;
        for (; !done.get(); steps++) {
            step.run();
            LockSupport.parkNanos(100_000);
        }
        return steps;
    }

    private void addAndDeleteAPair(HakesIndex index, Random random) {
        int number = deletedBelow.get();
        index.upsert(Stream.of("a", "b")
                .map(side -> Point.of(side + number, any(random)).withMetadata(Map.of("pair", number)))
                .toList());
        LockSupport.parkNanos(100_000);
        int deleted = number % 2 == 0
                ? index.delete(List.of("a" + number, "b" + number))
                : index.delete(where("pair").eq(number));
        assertThat(deleted).isEqualTo(2);
        deletedBelow.incrementAndGet();
    }

    private void read(HakesIndex index, Random random) {
        int floor = deletedBelow.get();
        List<String> ids = index.search(any(random), 1000).stream().map(Hit::id).toList();
        Set<String> passing = new HashSet<>(ids);
        assertThat(passing.size()).as("distinct hits").isEqualTo(ids.size());
        assertThat(Stream.concat(KEPT.stream(), TWINS.stream()).filter(id -> !passing.remove(id)))
                .as("missing")
                .isEmpty();
        assertThat(passing.size()).as("hits of one batch").isIn(0, 2);
        assertThat(passing).allMatch(id -> Integer.parseInt(id.substring(1)) >= floor);
    }

    private static float[] any(Random random) {
        return POOL[random.nextInt(POOL.length)];
    }
}
