package io.hakes.server.console;

import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.TestCollection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.Actions;
import tools.jackson.databind.JsonNode;

/** The Search and Map tabs. */
class ConsoleSearchTest extends ConsoleFixture {

    @Test
    void aCollectionIsSearchedByTextInEachWayThatItCanBe() {
        open("/");
        browser.click("New collection");
        browser.type("Name", "both");
        browser.choose("Embedder", "local");
        browser.choose("Keyword search", "english");
        browser.click("Create");
        browser.sees("384 dimensions");
        TestCollection both = new TestCollection(() -> api, "both");
        fillAndOpen(both, Map.of());
        searchByText("Hybrid", "a doctor for horses", "vet", "loan");
        JsonNode best = both.search(Map.of("text", "a doctor for horses")).get(0);
        assertThat(browser.texts(".answer .side"))
                .satisfiesExactly(
                        side -> assertThat(side)
                                .isEqualTo(
                                        "vector %.4f", best.get("vectorScore").asDouble()),
                        side -> assertThat(side)
                                .isEqualTo(
                                        "keywords %.4f",
                                        best.get("keywordScore").asDouble()),
                        side -> assertThat(side).startsWith("vector "),
                        side -> assertThat(side).isEqualTo("not found by keywords"));
        searchByText("Keywords", "banks", "loan");
        searchByText("Text", "a doctor for animals", "vet", "loan");
        browser.sees("Exact answer", "<b>horse</b>");
        browser.driver().navigate().back();
        browser.lists(".answer .id", "loan");

        fillAndOpen(
                create("words", Map.of("dimension", 1, "metric", "l2", "text", Map.of())),
                Map.of("vector", List.of(1)));
        assertThat(browser.texts("main button")).contains("Keywords").doesNotContain("Hybrid", "Text");
        searchByText("Keywords", "horses", "vet");
        browser.sees("<b>horse</b>");
        assertThat(browser.texts("main b")).isEmpty();
        assertThat(browser.complaints()).isEmpty();
    }

    @Test
    void anIndexsAnswerIsShownBesideTheExactOne() {
        TestCollection books = create("books", 24);
        books.upsert(randomPoints(1000, 24));
        books.run("build");
        open(books, "search");
        browser.type("Query", "p7");
        browser.click("Run search");
        List<String> exact = TestCollection.ids(books.search(Map.of("id", "p7", "exact", true)));
        browser.lists(".exact .id", exact.toArray(String[]::new));
        browser.sees("Filter stage", "Refine stage");
        assertThat(browser.texts(".answer .id")).isEqualTo(TestCollection.ids(books.search(Map.of("id", "p7"))));
    }

    @Test
    void theMapKeepsClustersApartMarksHitsAndOpensAPoint() {
        // The clusters are loaded one after the other, and the last lies beyond the size of a sample.
        TestCollection topics = create("topics", 16);
        Random random = new Random(1);
        topics.upsert(IntStream.range(0, 1500)
                .mapToObj(i -> {
                    float[] vector = TestCollection.randomVector(random, 16);
                    vector[i / 500] += 12;
                    return point("p" + i, vector, Map.of("n", i, "about", Map.of("topic", "t" + i / 500)));
                })
                .toList());
        open(topics, "map");
        browser.sees("1,000 of 1,500 points");
        assertThat(browser.texts(".legend bdi")).containsExactlyInAnyOrder("t0", "t1", "t2");
        assertThat(dotsBesideAnotherColour()).isZero();

        browser.type("Query", "p1499");
        browser.click("Run search");
        List<String> hits = TestCollection.ids(topics.search(Map.of("id", "p1499")));
        browser.eventually(
                () -> assertThat(browser.texts(".map .hit").reversed()).isEqualTo(hits));
        assertThat(dotsBesideAnotherColour()).isZero();

        browser.choose("Colour by", "n");
        browser.eventually(
                () -> assertThat(browser.texts(".legend li")).hasSize(5).allMatch(row -> row.contains(" to ")));

        new Actions(browser.driver())
                .click(browser.driver()
                        .findElements(By.cssSelector(".map .hit"))
                        .getLast())
                .perform();
        browser.eventually(() -> assertThat(browser.texts(".selection .id")).hasSize(1));
        String clicked = browser.texts(".selection .id").getFirst();
        assertThat(Integer.parseInt(clicked.substring(1))).isGreaterThanOrEqualTo(1000);
        browser.press(Keys.ARROW_LEFT);
        String next = browser.texts(".map .selected").getFirst();
        assertThat(next).isNotEqualTo(clicked);
        browser.press(Keys.ENTER);
        browser.lists(".point h2.id", next);
        assertThat(browser.complaints()).isEmpty();
    }

    @Test
    void theMapTakesOnePointAndManyEqualOnes() {
        TestCollection same = create("same", Map.of("dimension", 2, "metric", "dot"));
        for (int count : new int[] {1, 2, 80}) {
            same.upsert(IntStream.range(0, count)
                    .mapToObj(i -> point("p" + i, 0, 0))
                    .toList());
            open(same, "map");
            browser.eventually(() -> assertThat(browser.texts(".map circle")).hasSize(count));
            // The browser complains of a position that is not a number.
            assertThat(browser.complaints()).isEmpty();
        }
    }

    private static long dotsBesideAnotherColour() {
        return (Long) browser.script("""
                const dots = [...document.querySelectorAll('.map circle')].map(each => ({
                    x: parseFloat(each.getAttribute('cx')), y: parseFloat(each.getAttribute('cy')),
                    colour: each.getAttribute('class').match(/color-\\S+/)[0]}));
                return dots.filter(a =>
                    dots.some(b => a.colour !== b.colour && Math.hypot(a.x - b.x, a.y - b.y) < 3)).length;
                """);
    }

    private static void fillAndOpen(TestCollection collection, Map<String, ?> ofEachPoint) {
        Map.of("vet", "The vet treats a <b>horse</b>", "loan", "The bank lends money")
                .forEach((id, document) -> {
                    Map<String, Object> point = new HashMap<>(ofEachPoint);
                    point.putAll(Map.of("id", id, "document", document));
                    collection.upsert(point);
                });
        open(collection, "search");
        browser.sees("Try a search");
    }

    private static void searchByText(String mode, String text, String... hits) {
        browser.click(mode);
        browser.type("Query", text);
        browser.click("Run search");
        browser.lists(".answer .id", hits);
    }
}
