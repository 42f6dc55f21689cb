package io.hakes.client.ai;

import static io.hakes.client.harness.Shared.CLIENT;
import static io.hakes.client.harness.Shared.assertFails;
import static io.hakes.client.harness.Shared.newName;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.hakes.client.HakesCollection;
import io.hakes.client.Metric;
import io.hakes.client.Point;
import io.hakes.client.harness.LetterModel;
import io.hakes.client.harness.Shared;
import io.micrometer.observation.tck.TestObservationRegistry;
import io.micrometer.observation.tck.TestObservationRegistryAssert;
import java.util.Arrays;
import java.util.Collections;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.ai.document.Document;
import org.springframework.ai.test.vectorstore.BaseVectorStoreTests;
import org.springframework.ai.vectorstore.SearchRequest;
import org.springframework.ai.vectorstore.VectorStore;
import org.springframework.ai.vectorstore.filter.FilterExpressionBuilder;

/** Inherits the tests that Spring AI shares among its own stores. */
class HakesVectorStoreTest extends BaseVectorStoreTests {
    private static final List<Document> TOWNS = List.of(
            new Document("a", "x", Map.of("country", "BG", "year", 2020, "open", true)),
            new Document("b", "x", Map.of("country", "NL", "rating", 4.5, "post code", "it's")),
            new Document("c", "x", Map.of("country", "BG", "year", 2023, "tags", List.of("sea", 7))));

    private static final HakesVectorStore STORE = store(newName(), Metric.COSINE);

    @AfterEach
    void empty() {
        STORE.delete("unused is null");
    }

    @Override
    protected void executeTest(Consumer<VectorStore> test) {
        test.accept(STORE);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            country == 'BG'; ac
            country != 'BG'; b
            year > 2020; c
            year >= 2020; ac
            year < 2023; a
            year <= 2023; ac
            rating > 4.25; b
            open == true; a
            country in ['NL', 'DE']; b
            country nin ['NL', 'DE']; ac
            country not in ['BG']; b
            tags == 'sea'; c
            year is null; b
            year is not null; ac
            NOT(country == 'BG' && year == 2020); bc
            (country == 'NL' || year == 2020) && open == true; a
            country == 'NL' || (year == 2020 && open == true); ab
            'post code' == "it's"; b
            "post code" is not null; b
            """)
    void everyKindOfExpressionFindsAndDeletes(String expression, String ids) {
        STORE.add(TOWNS);
        assertThat(ids(request().filterExpression(expression))).isEqualTo(ids);
        STORE.delete(expression);
        assertThat(ids(request())).isEqualTo("abc".replaceAll("[" + ids + "]", ""));
    }

    @Test
    void aBuiltExpressionKeepsItsGroupingWithNoGroupInIt() {
        STORE.add(TOWNS);
        FilterExpressionBuilder b = new FilterExpressionBuilder();
        var either = b.or(b.eq("country", "NL"), b.eq("year", 2020));
        assertThat(ids(request()
                        .filterExpression(b.and(either, b.eq("open", true)).build())))
                .isEqualTo("a");
        assertThat(ids(request()
                        .filterExpression(b.in("country", Set.of("NL", "DE")).build())))
                .isEqualTo("b");
    }

    @Test
    void aBuiltExpressionMayQuoteItsKeys() {
        STORE.add(TOWNS);
        FilterExpressionBuilder b = new FilterExpressionBuilder();
        STORE.delete(b.and(b.ne("'post code'", "it's"), b.ne("\"year\"", 2020)).build());
        assertThat(ids(request())).isEqualTo("ab");
    }

    @Test
    void aDateIsTheSameAsTheTextThatSpringAiWritesForIt() {
        STORE.add(List.of(
                new Document("a", "x", Map.of("at", new Date(2000))),
                new Document("b", "x", Map.of("at", "1970-01-01T00:00:02Z")),
                new Document("c", "x", Map.of("at", new Date(1999)))));
        FilterExpressionBuilder b = new FilterExpressionBuilder();
        assertThat(ids(request().filterExpression("at >= '1970-01-01T00:00:02Z'")))
                .isEqualTo("ab");
        assertThat(ids(request().filterExpression(b.in("at", new Date(2000)).build())))
                .isEqualTo("ab");
    }

    @Test
    void nestedMetadataComesBackWithItsIntegersNarrowedAndItsDatesToTheSecond() {
        Map<String, Object> loc = Map.of("lines", List.of(Map.of("from", 1, "offset", 1L << 40)));
        List<Object> gaps = Arrays.asList(null, Collections.singletonMap("none", null), Map.of());
        Map<String, Object> edits = Map.of("at", new Date[] {new Date(2999)});
        STORE.add(List.of(new Document("a", "x", Map.of("loc", loc, "gaps", gaps, "edits", edits))));
        assertThat(STORE.similaritySearch("x").getFirst().getMetadata())
                .containsEntry("loc", loc)
                .containsEntry("gaps", gaps)
                .containsEntry("edits", Map.of("at", List.of("1970-01-01T00:00:02Z")));
        assertThat(ids(request()
                        .filterExpression(new FilterExpressionBuilder()
                                .eq("edits.at", new Date(2500))
                                .build())))
                .isEqualTo("a");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            loc.page == 1; a
            loc.page is null; c
            'loc.lines.from' > 5; b
            authors.name in ['Ann']; ab
            authors.name != 'Bo'; ac
            """)
    void aDottedKeyIsAPath(String expression, String ids) {
        Map<String, Object> ann = Map.of("name", "Ann");
        STORE.add(List.of(
                new Document("a", "x", Map.of("loc", Map.of("page", 1), "authors", List.of(ann))),
                new Document(
                        "b",
                        "x",
                        Map.of(
                                "loc",
                                Map.of("page", 2, "lines", Map.of("from", 9)),
                                "authors",
                                List.of(Map.of("name", "Bo"), ann))),
                new Document("c", "x", Map.of())));
        assertThat(ids(request().filterExpression(expression))).isEqualTo(ids);
    }

    @Test
    void aSourcesDocumentsAreReplacedInOneStep() {
        HakesVectorStore store = STORE;
        store.add(List.of(chunk("a", "manual.pdf"), chunk("b", "manual.pdf"), chunk("c", "faq.pdf")));
        List<Document> chunks = List.of(chunk("b", "manual.pdf"), chunk("d", "manual.pdf"));

        long deleted = store.replace("source == 'manual.pdf'", chunks);

        assertThat(deleted).isOne();
        assertThat(ids(request())).isEqualTo("bcd");
        assertThat(store.replace(
                        new FilterExpressionBuilder().eq("source", "manual.pdf").build(), List.of()))
                .isEqualTo(2);
        assertThat(ids(request())).isEqualTo("c");
    }

    @Test
    void aReplacementThatFailsLeavesTheOldDocumentsAndIsObserved() {
        TestObservationRegistry registry = TestObservationRegistry.create();
        HakesVectorStore store = HakesVectorStore.builder(CLIENT, new LetterModel())
                .collectionName(newName())
                .initializeSchema(true)
                .observationRegistry(registry)
                .build();
        store.add(List.of(chunk("a", "manual.pdf")));
        registry.clear();
        List<Document> bad = List.of(chunk("b", "manual.pdf"), chunk("c".repeat(600), "manual.pdf"));
        assertFails(() -> store.replace("source == 'manual.pdf'", bad), "invalid_request", "points[1]");
        TestObservationRegistryAssert.assertThat(registry)
                .hasSingleObservationThat()
                .hasLowCardinalityKeyValue("db.operation.name", "add")
                .hasError();
        assertThat(store.similaritySearch("x")).extracting(Document::getId).containsExactly("a");
    }

    /** The query is (3, 4, 0), and the documents are at (6, 8, 0) and (0, -8, 0). */
    @ParameterizedTest
    @CsvSource({"COSINE, 1, 0, -0.8, 1.8", "DOT, 50, -49, -32, 33", "L2, 0.166667, 5, 0.074798, 12.369317"})
    void aHigherScoreIsCloserByEveryMetric(
            Metric metric, double near, double nearDistance, double far, double farDistance) {
        VectorStore measured = store(newName(), metric);
        measured.add(
                List.of(new Document("far", "YYYYYYYY", Map.of()), new Document("near", "xxxxxxyyyyyyyy", Map.of())));
        SearchRequest.Builder request = SearchRequest.builder().query("xxxyyyy");
        List<Document> found = measured.similaritySearch(request.build());

        assertThat(found).extracting(Document::getId).containsExactly("near", "far");
        assertThat(found.stream()
                        .flatMap(each -> List.of(
                                each.getScore(), (Double) each.getMetadata().get("distance"))
                                .stream())
                        .mapToDouble(Double::doubleValue)
                        .toArray())
                .containsExactly(new double[] {near, nearDistance, far, farDistance}, within(1e-5));
        double ownScore = Math.min(1, found.getFirst().getScore());
        assertThat(measured.similaritySearch(
                        request.similarityThreshold(ownScore).build()))
                .extracting(Document::getId)
                .containsExactly("near");
    }

    @Test
    void aDocumentComesBackAsItWasLastAdded() {
        STORE.add(List.of(new Document("c", "old", Map.of("stale", true))));
        STORE.add(TOWNS.subList(2, 3));
        assertThat(STORE.similaritySearch("x")).singleElement().satisfies(found -> {
            assertThat(found.getText()).isEqualTo("x");
            assertThat(found.getMetadata())
                    .hasSize(4)
                    .containsAllEntriesOf(TOWNS.get(2).getMetadata());
        });
    }

    @Test
    void anyNumberIsAllowedFromNoneToMoreThanOneRequestHolds() {
        STORE.add(List.of());
        STORE.add(TOWNS);
        STORE.delete(List.of());
        assertThat(ids(request().topK(0))).isEmpty();
        assertThat(ids(request().topK(2))).isEqualTo("ab");
        STORE.delete(IntStream.rangeClosed(0, 10_000)
                .mapToObj(i -> i == 10_000 ? "b" : "no" + i)
                .toList());
        assertThat(ids(request())).isEqualTo("ac");
    }

    @Test
    void aCollectionThatExistsIsUsedWithItsOwnMetricAndPoints() {
        HakesCollection imported = Shared.newCollection(3, Metric.L2);
        imported.upsert(Point.of("no text", 4, 0, 0));
        assertThat(store(imported.name(), Metric.COSINE).similaritySearch("x"))
                .singleElement()
                .returns("", Document::getText)
                .returns(0.25, Document::getScore);
    }

    @Test
    void noCollectionIsCreatedUnasked() {
        VectorStore absent = HakesVectorStore.builder(CLIENT, new LetterModel())
                .collectionName("absent")
                .build();
        assertFails(() -> absent.add(TOWNS), "collection_not_found", "initialize-schema");
    }

    private static HakesVectorStore store(String name, Metric metric) {
        return HakesVectorStore.builder(CLIENT, new LetterModel())
                .collectionName(name)
                .metric(metric)
                .initializeSchema(true)
                .build();
    }

    private static Document chunk(String id, String source) {
        return new Document(id, "x", Map.of("source", source));
    }

    private static SearchRequest.Builder request() {
        return SearchRequest.builder().query("x");
    }

    private String ids(SearchRequest.Builder request) {
        return STORE.similaritySearch(request.build()).stream()
                .map(Document::getId)
                .collect(joining());
    }
}
