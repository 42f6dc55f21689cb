package io.hakes.server.console;

import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.TestCollection;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** Creating, changing, finding and dropping collections and their aliases. */
class ConsoleCollectionsTest extends ConsoleFixture {

    @Test
    void aNewCollectionShowsACommandThatFillsIt() throws Exception {
        open("/");
        browser.sees("No collections yet");
        submitNewCollection("books", 24);
        browser.sees(
                "24 dimensions",
                "hakes import books vectors.parquet --url "
                        + proxy.base().toString().replaceAll("/$", ""));
        assertThat(browser.text()).doesNotContain(KEY);

        ProcessBuilder shell =
                new ProcessBuilder("sh", "-c", browser.texts("pre").get(1)).redirectErrorStream(true);
        shell.environment().putAll(Map.of("HAKES_API_KEY", KEY, "no_proxy", "127.0.0.1"));
        assertThat(new String(shell.start().getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                .contains("\"upserted\":1");
        browser.sees("Measured recall");
        browser.seesNo("no points yet");
        browser.click("Cluster");
        browser.sees("healthy", "Gateways", "Group 0", "Shard 0", "1 point");
        assertThat(browser.complaints()).isEmpty();
    }

    @Test
    void aNameThatExistsIsSaidToBeTaken() {
        api.put("/v1/collections/books", Map.of("dimension", 4, "metric", "cosine"))
                .expect(201);
        api.put("/v1/aliases/shelf", Map.of("collection", "books")).ok();
        open("/");
        // With the same settings, with others, and as an alias's name.
        for (var attempt : List.of(Map.entry("books", 4), Map.entry("books", 5), Map.entry("shelf", 4))) {
            submitNewCollection(attempt.getKey(), attempt.getValue());
            browser.sees("The name " + attempt.getKey() + " is taken");
            browser.click("Cancel");
        }
        browser.lists("h1", "Collections");
    }

    @Test
    void savingSettingsUndoesNothingThatSomeoneElseSaved() {
        TestCollection books = create("books", 4);
        open(books, "overview");
        browser.click("Settings");
        api.send("PATCH", books.path(), Map.of("targetRecall", 0.8, "ttlSeconds", 3600))
                .ok();
        browser.click("Build, train, tune and compact automatically");
        browser.click("Save");
        browser.sees("automatic, from", "for 3,600 seconds");
        assertThat(books.describe().get("targetRecall").asDouble()).isEqualTo(0.8);

        browser.click("Settings");
        api.send("PATCH", books.path(), Map.of("index", Map.of("autoMaintain", false)))
                .ok();
        browser.type("Target recall", "0.99");
        browser.type("Keep points for, in seconds", "");
        browser.choose("Keyword search", "german");
        browser.click("Save");
        browser.sees("by hand", "for ever", "german");
        assertThat(books.describe().get("targetRecall").asDouble()).isEqualTo(0.99);
    }

    @Test
    void aDropNamesItsAliasesAndNeverSeemsCancelledOnceItIsSent() {
        TestCollection books = create("books", 4);
        books.upsert(randomPoints(3, 4));
        api.put("/v1/aliases/shelf", Map.of("collection", "books")).ok();
        open("/");
        browser.click("Drop");
        browser.sees("3 points", "Its alias is removed too: shelf");
        browser.type("Name", "book");
        browser.click("Drop for ever");
        browser.sees("That is not its name");
        assertThat(books.count()).isEqualTo(3);

        proxy.hold(request -> request.startsWith("DELETE"));
        browser.type("Name", "books");
        browser.click("Drop for ever");
        browser.sees("cannot be cancelled");
        browser.lists("dialog footer button", "Close", "Drop for ever");
        browser.press(Keys.ESCAPE);
        browser.sees("Drop books: still under way");
        proxy.mend();
        browser.sees("Dropped books", "No collections yet");
        api.get(books.path()).expect(404);
    }

    @Test
    void aCollectionWithADroppedOnesNameShowsOnlyItsOwnJobsAndDimension() {
        TestCollection books = create("books", 4);
        books.run("checkpoint");
        open(books, "training");
        browser.sees("4 dimensions", "checkpoint");

        // The page sees no moment without a collection.
        proxy.hold(_ -> true);
        books.drop();
        create("books", 7);
        proxy.mend();
        browser.sees("7 dimensions", "No recent job");
        assertThat(browser.text()).doesNotContain("checkpoint");

        books.drop();
        browser.sees("There is no collection of this name");
    }

    @Test
    void manyCollectionsArePagedAndFoundByTheStartOfTheirName() {
        IntStream.range(100, 152).parallel().forEach(i -> create("tenant" + i, 2));
        open("/");
        browser.sees("in 50 collections on this page", "tenant100");
        browser.click("Next");
        browser.sees("in 2 collections on this page", "tenant151");
        browser.type("Name starts with", "tenant12");
        browser.sees("in 10 collections on this page");
        browser.click("tenant123");
        browser.sees("2 dimensions");
        browser.driver().navigate().back();
        browser.sees("in 10 collections on this page", "tenant120");
    }

    @Test
    void anAliasIsMadeMovedAndRemovedAndNeverMovedByAccident() {
        create("blue", 2);
        create("green", 3);
        open("/aliases");
        submitNewAlias("live", "blue");
        browser.lists("tbody a", "blue");
        submitNewAlias("live", "green");
        browser.sees("The name live is taken by an alias of blue");
        browser.click("Cancel");

        browser.click("Move");
        browser.type("Collection", "green");
        browser.click("Move");
        browser.lists("tbody a", "green");
        open("/collections/live");
        browser.sees("an alias of green · 3 dimensions");

        browser.click("Aliases");
        browser.click("Remove");
        browser.click("Remove");
        browser.sees("No aliases here");
        api.get("/v1/collections/live").expect(404);
    }

    @Test
    void theOverviewPlotsTheRatesAndLatencyOfItsOwnCollection() {
        TestCollection busy = create("busy", 4);
        TestCollection quiet = create("quiet", 4);
        quiet.upsert(randomPoints(1, 4));
        open(quiet, "overview");
        browser.eventually(() -> {
            busy.upsert(randomPoints(1, 4));
            quiet.nearest(1, 1, 2, 3, 4);
            assertThat(browser.texts(".traffic header, .latency header"))
                    .satisfiesExactly(
                            rates -> assertThat(rates).containsPattern("[1-9][0-9.]* searches/s, 0 writes/s"),
                            latency -> assertThat(latency).containsPattern("[1-9][0-9.]* ms a search"));
        });
        assertThat(browser.texts(".traffic polyline")).hasSize(2);
        assertThat(browser.texts(".latency .color-0 polyline")).isNotEmpty();
        assertThat(browser.texts(".latency .color-1 polyline")).isEmpty();
    }

    private static void submitNewCollection(String name, int dimension) {
        browser.click("New collection");
        browser.type("Name", name);
        browser.type("Dimension", "" + dimension);
        browser.click("Create");
    }

    private static void submitNewAlias(String alias, String collection) {
        browser.click("New alias");
        browser.type("Alias", alias);
        browser.type("Collection", collection);
        browser.click("Create");
    }
}
