package io.hakes.server.console;

import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.TestCollection;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Browsing, reading, editing and deleting points. */
class ConsolePointsTest extends ConsoleFixture {
    private static final String ID = "<img src=x onerror=alert(1)> it's #1 & 50%?";
    private static final String DOCUMENT = "<script>alert(2)</script><b>bold</b>";

    /** No double holds it, and the nearest one is its neighbour's too. */
    private static final long SERIAL = Long.MAX_VALUE - 2;

    @Test
    void theListIsLiveAndItsStateSurvivesALinkAndAReload() {
        TestCollection books = create("books", 4);
        open(books, "points");
        browser.sees("It has no points yet");
        books.upsert(randomPoints(100, 4));
        browser.sees("1–25 of 100");

        String filter = "{\"n\": {\"$gte\": 40}}";
        browser.type("Filter", filter);
        browser.click("Apply");
        browser.sees("1–25 of 60");
        browser.click("Next");
        browser.sees("26–50 of 60");
        browser.click("p70");
        browser.sees("Vector of 4 numbers");

        browser.driver().navigate().back();
        browser.sees("26–50 of 60");
        browser.driver().navigate().refresh();
        browser.sees("26–50 of 60");
        assertThat(browser.field("Filter").getDomProperty("value")).isEqualTo(filter);
        browser.driver().navigate().back();
        browser.sees("1–25 of 60");

        browser.type("Filter", "{\"n\": {\"$near\": 1}}");
        browser.click("Apply");
        browser.eventually(() ->
                assertThat(browser.texts(".failure")).singleElement().asString().contains("$near"));
        assertThat(browser.texts("tbody tr")).as("rows of the last filter").isEmpty();
    }

    @Test
    void usersTextStaysTextAndIntegersKeepEveryDigit() {
        TestCollection books = create("books", 1);
        books.upsert(List.of(
                Map.of("id", ID, "vector", List.of(1), "document", DOCUMENT, "metadata", Map.of("<i>serial", SERIAL)),
                point("twin", new float[] {1}, Map.of("<i>serial", SERIAL + 1))));
        String filter = "{\"<i>serial\": " + SERIAL + "}";
        open(books, "points");
        browser.type("Count values of", "<i>serial");
        browser.click("Apply");
        browser.lists(".facet code", "" + SERIAL, "" + (SERIAL + 1));
        browser.clickAt("//button[@class='facet']");
        browser.sees("1–1 of 1");
        assertThat(browser.field("Filter").getDomProperty("value")).isEqualTo(filter);
        seesMarkupAsText();

        browser.type("Id", ID);
        browser.click("Open");
        browser.sees("Vector of 1 number");
        seesMarkupAsText();
        browser.click("Find similar points");
        browser.lists(".answer .id", "twin");

        browser.click("Vector");
        browser.type("Query", "1");
        browser.type("Filter", filter);
        browser.click("Run search");
        browser.lists(".answer .id", ID);
        seesMarkupAsText();
        browser.sees("Bearer $HAKES_API_KEY", "\"filter\": " + filter);
        assertThat(browser.complaints()).isEmpty();
    }

    @Test
    void anEditChangesOnlyWhatWasEditedAndADeleteDeletes() {
        TestCollection books = create("books", 2);
        books.post("/points", """
                {"points": [{"id": "a", "vector": [-0.0, 0.1], "document": "one\\r\\ntwo",
                  "expiresAt": "2999-01-01T00:00:00Z",
                  "metadata": {"price": 1.0, "old": true, "loc": {"digits": [9223372036854775805, null]}, "by": "x"}}]}
                """).ok();
        open(books, "points?id=a");
        browser.click("Edit");
        books.post("/points/update", "{\"points\": [{\"id\": \"a\", \"metadata\": {\"by\": \"another\"}}]}")
                .ok();
        String typed = browser.field("Metadata").getDomProperty("value");
        browser.type("Metadata", "[]");
        browser.click("Save");
        browser.sees("must be a JSON object");
        browser.type("Metadata", typed.replace("\"old\": true", "\"new\": 2.0"));
        browser.click("Save");
        browser.sees("Saved the point", "another");
        String[] kept = {
            "\"price\":1.0", "\"new\":2.0", "{\"digits\":[9223372036854775805,null]}", "another", "[-0.0,0.1]", "2999-"
        };
        assertThat(stored(books)).contains(kept).contains("one\\r\\ntwo").doesNotContain("old");

        browser.click("Edit");
        browser.type("Document", "three");
        browser.click("Save");
        browser.lists("main .document", "three");
        assertThat(stored(books)).contains(kept);

        browser.click("Delete");
        browser.click("Delete for ever");
        browser.sees("There is no point with this id");
        assertThat(books.count()).isZero();
    }

    @Test
    void longAndRightToLeftTextAndTinyDistancesAreReadableOnAPhoneToo() {
        TestCollection books = create("n".repeat(128), 1);
        String hebrew = "שלום עולם, מה נשמע?";
        String quoted = "She said \"hi\" in C:\\docs";
        books.upsert(List.of(
                Map.of("id", "near", "vector", List.of(1e-6), "document", hebrew, "metadata", Map.of("says", quoted)),
                Map.of(
                        "id", "i".repeat(512),
                        "vector", List.of(1),
                        "document", "d".repeat(5000) + " end of document",
                        "metadata", Map.of("k".repeat(300), "v".repeat(3000) + " end of value"))));

        for (int width : new int[] {1280, 360}) {
            browser.resize(width, 800);
            open("/");
            browser.sees(books.name());
            assertNothingIsPushedAside();
            open(books, "points");
            browser.sees(quoted, hebrew);
            browser.clickAt("(//summary)[1]");
            browser.clickAt("(//summary)[2]");
            browser.sees("end of document", "end of value");
            assertNothingIsPushedAside();
            open(books, "points?id=" + "i".repeat(512));
            browser.sees("end of document", "end of value");
            assertNothingIsPushedAside();
            open(books, "search?by=Vector&q=0");
            browser.lists(".answer .score", "1.00e-6", "1.0000");
            assertNothingIsPushedAside();
        }
        assertThat(browser.texts(".answer .document:dir(rtl)")).containsExactly(hebrew);
    }

    private static void assertNothingIsPushedAside() {
        assertThat((List<?>) browser.script("""
                return [...document.querySelectorAll('html, body :not(svg, svg *, input)')]
                    .filter(each => each.clientWidth > 0 && each.scrollWidth > each.clientWidth + 1)
                    .map(each => each.tagName + '.' + each.className);
                """)).isEmpty();
    }

    private static String stored(TestCollection collection) {
        return collection.post("/points/get", Map.of("ids", List.of("a"))).text();
    }

    private static void seesMarkupAsText() {
        browser.sees(ID, DOCUMENT, "<i>serial", "" + SERIAL);
        assertThat(browser.texts("main img, main script, main b, main i")).isEmpty();
    }
}
