package io.hakes.server.console;

import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One visit to the console, in a real browser, of a real server that has a key. */
class ConsoleTest {
    private static final String KEY = "console-7";
    private static final int DIMENSION = 24;
    private static final String ID = "<img src=x onerror=alert(1)> it's #1 & 50%?";
    private static final String DOCUMENT = "<script>alert(2)</script><b>bold</b>";

    /** No double holds it, and the nearest one is its neighbour's too. */
    private static final long SERIAL = Long.MAX_VALUE - 2;

    private Browser browser;
    private Api api;
    private TestCollection books;

    @Test
    void aCollectionIsCreatedTrainedSearchedAndDroppedWithNoErrorInTheBrowser(@TempDir Path directory) {
        try (Browser opened = Browser.open();
                Deployment server = Deployment.standalone(directory, "--hakes.api-key=" + KEY)) {
            browser = opened;
            api = server.api();
            books = new TestCollection(server::api, "books");

            signIn();
            create();
            browse();
            search();
            watchAndCancelATraining();
            trainSwapAndRollBack();
            searchTheIndex();
            browser.click("Cluster");
            browser.sees("Gateways", "Group 0", "Shard 0", "1,002 points");
            drop();
            pageAndFind();
            assertThat(browser.complaints()).isEmpty();
        }
    }

    @Test
    void aCollectionIsSearchedByTextInEachWayThatItCanBe(@TempDir Path directory) {
        try (Browser opened = Browser.open();
                Deployment server = Deployment.standalone(directory)) {
            browser = opened;
            api = server.api();
            openSearch("both", Map.of("embedder", "local", "text", Map.of()), Map.of());
            searchByText("Hybrid", "a doctor for animals", "vet", "loan");
            searchByText("Keywords", "banks", "loan");
            searchByText("Text", "a doctor for animals", "vet", "loan");
            browser.sees("Exact answer", "<b>horse</b>");

            openSearch("words", Map.of("dimension", 1, "metric", "l2", "text", Map.of()), Map.of("vector", List.of(1)));
            assertThat(browser.texts("main button")).contains("Keywords").doesNotContain("Hybrid", "Text");
            searchByText("Keywords", "horses", "vet");
            browser.sees("<b>horse</b>");
            assertThat(browser.texts("main b")).isEmpty();
            assertThat(browser.complaints()).isEmpty();
        }
    }

    private void openSearch(String name, Map<String, ?> settings, Map<String, ?> ofEachPoint) {
        api.put("/v1/collections/" + name, settings).expect(201);
        Map.of("vet", "The vet treats a <b>horse</b>", "loan", "The bank lends money")
                .forEach((id, document) -> {
                    Map<String, Object> point = new HashMap<>(ofEachPoint);
                    point.putAll(Map.of("id", id, "document", document));
                    api.post("/v1/collections/" + name + "/points", Map.of("points", List.of(point)))
                            .ok();
                });
        browser.visit(api.base().resolve("/#/collections/" + name + "/search"));
        browser.sees(name, "Try a search");
    }

    private void searchByText(String mode, String text, String... hits) {
        browser.click(mode);
        browser.type("Query", text);
        browser.click("Run search");
        browser.eventually(() -> assertThat(browser.texts(".answer .id")).containsExactly(hits));
    }

    private void pageAndFind() {
        for (int i = 100; i < 152; i++) {
            api.put("/v1/collections/tenant" + i, Map.of("dimension", 2, "metric", "l2"))
                    .expect(201);
        }
        browser.sees("in 50 collections on this page", "tenant100");
        browser.click("Next");
        browser.sees("in 2 collections on this page", "tenant151");
        browser.type("Name starts with", "tenant12");
        browser.sees("in 10 collections on this page", "tenant120");
    }

    private void signIn() {
        browser.visit(api.base());
        browser.type("Key", "wrong");
        browser.click("Continue");
        browser.sees("did not accept");
        browser.type("Key", KEY);
        browser.click("Continue");
        browser.sees("No collections yet");
        // The browser itself logs the refusals, by which the console learns that a key is needed.
        assertThat(browser.complaints()).hasSize(2).allMatch(line -> line.contains("401"));
    }

    private void create() {
        browser.click("New collection");
        browser.type("Name", books.name());
        browser.type("Dimension", "" + DIMENSION);
        browser.click("Create");
        browser.sees("Measured recall", "24 dimensions");
        // Otherwise the server would train the index itself, as soon as it has been built.
        browser.click("Settings");
        browser.click("Build, train, tune and compact automatically");
        browser.click("Save");
        browser.sees("by hand");

        float[] vector = new float[DIMENSION];
        Arrays.fill(vector, 1);
        books.upsert(List.of(
                Map.of("id", ID, "vector", vector, "document", DOCUMENT, "metadata", Map.of("<i>serial", SERIAL)),
                TestCollection.point("twin", vector, Map.of("<i>serial", SERIAL + 1))));
        books.upsert(randomPoints(1000, DIMENSION));
        browser.sees("1,002");
    }

    private void browse() {
        browser.click("Points");
        browser.click("Next");
        browser.sees("26–50 of 1,002");
        browser.type("Filter", "{\"<i>serial\": " + SERIAL + "}");
        browser.click("Apply");
        browser.sees("1–1 of 1");
        seesMarkupAsText();
    }

    private void search() {
        browser.click("Similar");
        browser.eventually(() ->
                assertThat(browser.texts(".answer .id")).startsWith("twin").doesNotContain(ID));

        browser.click("Vector");
        browser.type("Query", "1, ".repeat(DIMENSION - 1) + "1");
        browser.type("Filter", "{\"<i>serial\": " + SERIAL + "}");
        browser.click("Run search");
        browser.eventually(() -> assertThat(browser.texts(".answer .id")).containsExactly(ID));
        seesMarkupAsText();
        browser.click("Copy as curl");
        browser.sees("Bearer $HAKES_API_KEY", "\"filter\": {\"<i>serial\": " + SERIAL + "}");
    }

    private void seesMarkupAsText() {
        browser.sees(ID, DOCUMENT, "<i>serial", "" + SERIAL);
        assertThat(browser.texts("main img, main script, main b, main i")).isEmpty();
    }

    private void watchAndCancelATraining() {
        browser.click("Training");
        browser.click("Build");
        browser.type("Reduced dimension", "8");
        browser.click("Start");
        browser.sees("Built ");

        // A training of the small collection could end before it is cancelled.
        var load = TestCollection.create(() -> api, 128, "l2", Map.of());
        load.upsert(randomPoints(3000, 128));
        load.run("build");
        browser.visit(api.base().resolve("/#/collections/" + load.name() + "/training"));
        browser.sees("128 dimensions");
        browser.click("Train");
        browser.type("Epochs", "1000");
        browser.click("Start");
        browser.eventually(() -> assertThat(browser.texts(".job progress")).isNotEmpty());
        browser.click("Cancel job");
        browser.sees("cancelled");
        browser.visit(api.base().resolve("/#/collections/books/training"));
        browser.sees("24 dimensions");
        load.drop();
    }

    private void trainSwapAndRollBack() {
        int base = activeVersion();
        browser.click("Train");
        browser.type("Epochs", "2");
        browser.click("Start");
        browser.sees("Validation recall went from", "learned");
        assertThat(browser.texts(".job .chart circle"))
                .as("two losses for epochs 0, 1 and 2")
                .hasSize(6);

        // Training activates its version only if that is better, which random vectors leave to chance.
        boolean onBase = activeVersion() == base;
        for (int swap = 0; swap < 2; swap++, onBase = !onBase) {
            int expected = onBase ? base + 1 : base;
            browser.click(onBase ? "Activate" : "Roll back");
            browser.eventually(
                    () -> assertThat(browser.texts(".versions .active th")).containsExactly("v" + expected));
            assertThat(activeVersion()).isEqualTo(expected);
        }
    }

    private void searchTheIndex() {
        browser.click("Search");
        browser.type("Query", "p7");
        browser.click("Run search");
        List<String> exact = TestCollection.ids(books.search(Map.of("id", "p7", "exact", true)));
        browser.eventually(() -> assertThat(browser.texts(".exact .id")).isEqualTo(exact));
        browser.sees("Filter stage", "Refine stage");
        assertThat(browser.texts(".answer .id")).isEqualTo(TestCollection.ids(books.search(Map.of("id", "p7"))));
    }

    private void drop() {
        browser.click("Collections");
        browser.eventually(() -> assertThat(browser.texts("tbody th")).containsExactly("books"));
        browser.click("Drop");
        browser.type("Name", "book");
        browser.click("Drop for ever");
        browser.sees("That is not its name");
        assertThat(books.count()).isEqualTo(1002);
        browser.type("Name", "books");
        browser.click("Drop for ever");
        browser.sees("No collections yet");
        api.get(books.path()).expect(404);
    }

    private int activeVersion() {
        return books.describe().get("activeParameters").asInt();
    }
}
