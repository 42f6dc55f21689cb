package io.hakes.server.console;

import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;

/** What the console says while the service fails, and that it recovers by itself. */
class ConsoleOutageTest extends ConsoleFixture {

    @Test
    void aLostShardIsShownOnEveryPageUntilItIsBack(@TempDir Path directory) throws IOException {
        try (Deployment cluster =
                Deployment.processes(directory, "--hakes.lease=2s", "--hakes.membership-memory=10s")) {
            cluster.addFilter("filter", 0);
            cluster.addRefine("other", 0);
            cluster.addRefine("first", 1);
            cluster.addRefine("last", 1);
            cluster.awaitReady();
            TestCollection books = TestCollection.create(cluster::api, 4, "l2", Map.of("refineShards", 2));
            books.upsert(randomPoints(100, 4));
            String collection = "/collections/" + books.name();
            browser.visit(cluster.api().base().resolve("/#/cluster"));
            browser.lists("#status", "healthy");

            cluster.stop("first");
            browser.sees("The service is degraded");
            books.upsert(randomPoints(100, 4));
            browser.eventually(() -> assertThat(browser.texts(".node:has(.bad)"))
                    .singleElement()
                    .asString()
                    .containsPattern("lag [1-9]"));
            String whileDegraded = browser.texts(".banner li p").getFirst();
            assertThat(books.nearest(100, 1, 1, 1, 1)).hasSize(100);

            cluster.stop("last");
            String lost = cluster.api("last").base().toString();
            Api.eventually()
                    .untilAsserted(() -> assertThat(
                                    cluster.api().get("/v1/cluster").ok().findValuesAsString("address"))
                            .as("the nodes that the membership remembers")
                            .doesNotContain(lost));
            browser.sees("The service is unavailable");
            assertThat(browser.texts(".banner li p").getFirst())
                    .containsIgnoringCase("search")
                    .containsIgnoringCase("write")
                    .isNotEqualTo(whileDegraded);
            for (String page : List.of(
                    "/",
                    "/aliases",
                    "/keys",
                    "/cluster",
                    collection,
                    collection + "/training",
                    collection + "/map",
                    collection + "/points",
                    collection + "/search?by=Vector&q=1,1,1,1")) {
                browser.visit(cluster.api().base().resolve("/#" + page));
                browser.lists("#status", "unavailable");
                assertThat(browser.texts(".banner").getFirst()).as(page).containsIgnoringCase("shard 1");
            }
            browser.eventually(() -> assertThat(browser.texts("form .failure")).isNotEmpty());

            cluster.start("last");
            browser.lists("#status", "healthy");
            browser.lists(".banner, .failure");
            browser.click("Run search");
            browser.sees("10 of the 10 true neighbours");
            browser.leave();
        }
    }

    @Test
    void aPageThatIsOpenedDuringAnOutageRecovers() {
        TestCollection books = create("books", 4);
        books.upsert(randomPoints(3, 4));
        proxy.fail(request -> request.contains(" /v1/"));
        open(books, "points");
        browser.sees("answered 502", "The console keeps trying");
        proxy.mend();
        browser.sees("1–3 of 3");

        proxy.fail(request -> request.contains(" /v1/"));
        browser.click("Map");
        browser.sees("Trying again");
        proxy.fail(request -> request.contains("/points/"));
        browser.sees("Run search", "Trying again");
        proxy.mend();
        browser.sees("3 points, as of");
        browser.lists(".banner, .failure");
    }

    @Test
    void aServerThatHangsIsReportedAndItsFiguresLookStale() {
        TestCollection books = create("books", 4);
        books.upsert(randomPoints(3, 4));
        open(books, "overview");
        browser.sees("Measured recall", "healthy");
        proxy.hold(_ -> true);
        browser.sees("The server does not answer", "Not updated since");
        browser.lists("#status", "no answer");
        assertThat(browser.driver().findElement(By.className("live")).getCssValue("filter"))
                .isEqualTo("grayscale(1)");
        proxy.mend();
        browser.lists("#status", "healthy");
        browser.lists(".banner, .stale, .warning");
    }

    @Test
    void aRefusalIsSeenBesideItsActionHoweverThePageIsScrolled() {
        TestCollection books = create("books", 8);
        books.upsert(randomPoints(300, 8));
        books.run("build");
        books.run(Map.of("type", "train", "epochs", 1));
        books.post("/parameters/2/activate", null).ok();
        browser.resize(800, 420);
        open(books, "training");
        browser.click("Roll back");
        assertThat(((Number) browser.script("return scrollY")).intValue()).isPositive();

        proxy.fail(request -> request.startsWith("POST"));
        browser.click("Use v1");
        browser.sees("The change may have been made");
        assertThat(browser.isInView("dialog .failure") && browser.isInView("dialog footer"))
                .isTrue();
        proxy.mend();
        browser.click("Use v1");
        browser.lists(".versions .active th", "v1");
        browser.lists(".failure");
        assertThat(browser.isInView(".notice")).isTrue();
    }
}
