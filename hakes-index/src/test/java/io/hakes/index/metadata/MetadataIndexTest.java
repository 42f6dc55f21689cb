package io.hakes.index.metadata;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.hakes.index.Seeds;
import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MetadataIndexTest {
    @ParameterizedTest(name = "{0} points")
    @CsvSource({"0, 20", "1, 300", "63, 600", "64, 300", "191, 600", "3001, 300", "70001, 12"})
    void randomFiltersMatchWhatAPlainEvaluatorMatches(int size, int filters) {
        RandomJson json = new RandomJson(Seeds.vary(size));
        Random random = Seeds.random(size);
        List<Map<String, Object>> points = points(size, _ -> json.metadata());
        List<MetadataIndex> index = indexOf(points);
        for (int i = 0; i < filters; i++) {
            assertAgrees(index, points, json.filter(4), i % 2 == 0 ? size : random.nextInt(size + 1));
        }
    }

    @Test
    void everyEdgeValueComparesExactlyWithEveryOther() {
        List<Map<String, Object>> points = points(RandomJson.EDGES.size(), i -> Map.of("v", RandomJson.EDGES.get(i)));
        List<MetadataIndex> index = indexOf(points);
        for (Object operand : RandomJson.EDGES) {
            for (String operator : List.of("$eq", "$ne", "$gt", "$gte", "$lt", "$lte")) {
                if (!(operand instanceof Boolean) || operator.equals("$eq") || operator.equals("$ne")) {
                    assertAgrees(index, points, Map.of("v", Map.of(operator, operand)), points.size());
                }
            }
        }
    }

    @Test
    void fullRunsKeepTheirOwnRows() {
        int size = 2 * MetadataIndex.MAX_ROWS + 65;
        List<MetadataIndex> index = indexOf(points(size, i -> Map.of("n", i)));
        assertThat(slots(index, Map.of("n", Map.of("$gte", 60_000)), size))
                .isEqualTo(IntStream.range(60_000, size).toArray());
    }

    @Test
    void stringsMatchWholeOrNotAtAll() {
        List<MetadataIndex> index = indexOf(List.of(Map.of("tag", "a"), Map.of("tag", "a b c"), Map.of("tag", "a b")));
        assertThat(slots(index, Map.of("tag", "a b"), 3)).containsExactly(2);
    }

    @Test
    void differentElementsOfAListMaySatisfyTwoBounds() {
        List<MetadataIndex> index = indexOf(List.of(Map.of("n", 0), Map.of("n", List.of(0, 9)), Map.of("n", 3)));
        assertThat(slots(index, Map.of("n", Map.of("$gt", 1, "$lt", 5)), 3)).containsExactly(1, 2);
    }

    @Test
    void anEmptyListExistsButEqualsNothing() {
        List<MetadataIndex> index = indexOf(List.of(Map.of("tags", List.of()), Map.of()));
        assertThat(slots(index, Map.of("tags", Map.of("$exists", true)), 2)).containsExactly(0);
        assertThat(slots(index, Map.of("tags", Map.of("$gte", "")), 2)).isEmpty();
        assertThat(slots(index, Map.of("tags", Map.of("$ne", "")), 2)).containsExactly(0, 1);
    }

    @Test
    void longStringsThatDifferOnlyAtTheEndAreToldApartAndHeldOnce() {
        String prefix = "x".repeat(60_000);
        int size = 530;
        List<MetadataIndex> index = indexOf(points(size, i -> Map.of("text", prefix + (1000 + i))));
        assertThat(slots(index, Map.of("text", prefix + 1300), size)).containsExactly(300);
        assertThat(slots(index, Map.of("text", Map.of("$gt", prefix + 1250)), size))
                .isEqualTo(IntStream.range(251, size).toArray());
        assertThat(index.stream().mapToLong(MetadataIndex::bytes).sum()).isBetween(60_000L * size, 60_100L * size);
    }

    @Test
    void distinctKeysAndValuesCostAFewBytesEach() {
        int size = 20_000;
        List<MetadataIndex> index = indexOf(points(size, i -> Map.of("key" + i, i)));
        assertThat(slots(index, Map.of("key12345", 12345.0), size)).containsExactly(12345);
        assertThat(index.stream().mapToLong(MetadataIndex::bytes).sum()).isBetween(10L * size, 40L * size);
    }

    @Test
    void unaddedSlotsAreRefused() {
        List<MetadataIndex> index = indexOf(List.of(Map.of()));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> matching(new MetadataFilter.And(List.of()), index, 2))
                .withMessage("asked for 2 slots of 1");
    }

    @Test
    void readersBesideTheWriterSeeExactlyThePublishedSlots() throws Exception {
        int size = 20_000;
        RandomJson json = new RandomJson(Seeds.vary(7));
        List<Map<String, Object>> points = points(size, _ -> json.metadata());
        List<Map<String, Object>> filters = points(8, _ -> json.filter(3));
        List<BitSet> answers = filters.stream()
                .map(filter -> BitSet.valueOf(PlainEvaluator.matching(filter, points, size)))
                .toList();
        MetadataIndex index = new MetadataIndex();
        AtomicInteger published = new AtomicInteger();
        AtomicInteger reads = new AtomicInteger();
        Runnable reader = () -> {
            for (int count = 0; count < size; ) {
                count = published.get();
                int i = reads.getAndIncrement() % filters.size();
                assertThat(BitSet.valueOf(matching(MetadataFilter.parse(filters.get(i), 32), List.of(index), count)))
                        .isEqualTo(answers.get(i).get(0, count));
            }
        };
        try (ExecutorService pool = Executors.newFixedThreadPool(2)) {
            List<Future<?>> readers = List.of(pool.submit(reader), pool.submit(reader));
            try {
                for (int slot = 0; slot < size; slot++) {
                    index.add(Metadata.of(points.get(slot)));
                    published.set(slot + 1);
                    // The writer may not outrun the readers, or they might never overlap.
                    while (reads.get() < slot / 20 && readers.stream().noneMatch(Future::isDone)) {
                        Thread.yield();
                    }
                }
            } finally {
                published.set(size);
            }
            for (Future<?> each : readers) {
                each.get();
            }
        }
    }

    @Test
    void aRowMatcherAgreesWithThePlainEvaluatorToo() {
        RandomJson json = new RandomJson(Seeds.vary(3));
        List<Map<String, Object>> points = points(200, _ -> json.metadata());
        for (Map<String, Object> filter : points(400, _ -> json.filter(3))) {
            RowMatcher matcher = RowMatcher.of(
                    MetadataFilter.fromBytes(MetadataFilter.parse(filter, 32).toBytes()));
            for (int slot = 0; slot < points.size(); slot++) {
                assertThat(matcher.matches(
                                "p" + slot, Metadata.of(points.get(slot)).asMap()))
                        .as("%s on %s", filter, points.get(slot))
                        .isEqualTo(PlainEvaluator.matches(filter, "p" + slot, points.get(slot)));
            }
        }
    }

    @Test
    void dateTimesThatJavaCannotHoldCompareAsInstantsToo() {
        List<String> rising = List.of(
                "0000-01-01T00:00:00+23:59",
                "0000-01-01T00:00:00Z",
                "2016-12-31T23:59:59.99999999998Z",
                "2016-12-31T23:59:59.99999999999Z",
                "2016-12-31T15:59:60-08:00",
                "2017-01-01T00:00:00Z",
                "9999-12-31T23:59:59Z",
                "9999-12-31T01:00:00-23:59");
        List<MetadataIndex> index = indexOf(points(rising.size(), i -> Map.of("at", rising.get(i))));

        for (int i = 0; i < rising.size(); i++) {
            assertThat(slots(index, Map.of("at", Map.of("$lt", rising.get(i))), rising.size()))
                    .isEqualTo(IntStream.range(0, i).toArray());
        }
    }

    /** Reads the parts with the ids that {@link PlainEvaluator#matching} assumes. */
    static long[] matching(MetadataFilter filter, List<MetadataIndex> index, int count) {
        List<MetadataReader.Part> parts = new ArrayList<>();
        int next = 0;
        for (MetadataIndex part : index) {
            int first = next;
            parts.add(new MetadataReader.Part(
                    part,
                    (low, high, from, to, action) -> IntStream.range(from, to)
                            .filter(row ->
                                    new Terms.Interval(low, high).contains(("p" + (first + row)).getBytes(UTF_8)))
                            .forEach(action)));
            next += part.rows();
        }
        return new MetadataReader(parts, count).matching(filter, _ -> new BitSet());
    }

    private static void assertAgrees(
            List<MetadataIndex> index, List<Map<String, Object>> points, Map<String, Object> filter, int count) {
        assertThat(matching(MetadataFilter.parse(filter, 32), index, count))
                .as("%s over %d slots", filter, count)
                .isEqualTo(PlainEvaluator.matching(filter, points, count));
    }

    private static int[] slots(List<MetadataIndex> index, Map<String, Object> filter, int count) {
        return BitSet.valueOf(matching(MetadataFilter.parse(filter, 32), index, count)).stream()
                .toArray();
    }

    private static List<Map<String, Object>> points(int size, IntFunction<Map<String, Object>> point) {
        return IntStream.range(0, size).mapToObj(point).toList();
    }

    /** Indexes the points as a table would: in stored parts, one of which ends within a word, and an open one. */
    private static List<MetadataIndex> indexOf(List<Map<String, Object>> points) {
        List<MetadataIndex> parts = new ArrayList<>(List.of(new MetadataIndex()));
        for (int slot = 0; slot < points.size(); slot++) {
            if ((slot > 0 && slot == points.size() * 3 / 7) || parts.getLast().rows() == MetadataIndex.MAX_ROWS) {
                parts.add(Decoder.decode(Encoder.encode(parts.removeLast()::write), MetadataIndex::view));
                parts.add(new MetadataIndex());
            }
            parts.getLast().add(Metadata.of(points.get(slot)));
        }
        return parts;
    }
}
