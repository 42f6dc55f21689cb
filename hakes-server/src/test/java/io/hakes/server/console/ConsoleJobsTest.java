package io.hakes.server.console;

import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.TestCollection;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** The Training tab: jobs, and the versions that they make. */
class ConsoleJobsTest extends ConsoleFixture {

    @Test
    void aJobWithNothingToDoSaysSo() {
        TestCollection books = create("books", 8);
        open(books, "training");
        start("Build");
        seesNothingDone(books, "Build of");

        books.upsert(randomPoints(50, 8));
        start("Build");
        browser.sees("over 50 points");
        browser.lists(".job .badge", "succeeded");
        start("Train");
        seesNothingDone(books, "Training of");
    }

    @Test
    void versionsAreTrainedSwappedAndRolledBackAndABuildWarnsThatTheyGo() {
        TestCollection books = create("books", 24);
        books.upsert(randomPoints(1000, 24));
        open(books, "training");
        browser.click("Build");
        browser.type("Reduced dimension", "8");
        browser.seesNo("This discards");
        browser.click("Start");
        browser.sees("Built ");
        browser.click("Train");
        browser.type("Epochs", "2");
        browser.click("Start");
        browser.sees("Validation recall went from", "learned");
        assertThat(browser.texts(".job .chart circle"))
                .as("two losses for epochs 0, 1 and 2")
                .hasSize(6);

        // Training activates its version only if that is better, which random vectors leave to chance.
        for (int swap = 0; swap < 2; swap++) {
            int other = 3 - activeVersion(books);
            browser.click(other == 2 ? "Activate" : "Roll back");
            browser.click("Use v" + other);
            browser.lists(".versions .active th", "v" + other);
            assertThat(activeVersion(books)).isEqualTo(other);
        }

        browser.click("Overview");
        browser.click("Rebuild");
        browser.sees("This discards v1, v2");
        browser.choose("Shard policy", "ivf");
        browser.type("Refine shards", "3");
        browser.click("Train and tune it before the switch");
        browser.click("Start");
        browser.lists(".versions tbody th", "v3");
        browser.click("Overview");
        browser.sees("1 filter group, 3 refine shards by ivf");
        assertThat(browser.complaints()).isEmpty();
    }

    @Test
    void aStoppedTrainingLeavesNoVersionAndARollbackDuringOneStands() {
        // A training of a small collection could end before the browser has acted.
        TestCollection books = create("books", 128);
        books.upsert(randomPoints(3000, 128));
        books.run("build");
        books.run(Map.of("type", "train", "epochs", 1, "samples", 200));
        books.post("/parameters/2/activate", null).ok();
        open(books, "training");

        browser.click("Train");
        browser.type("Epochs", "1000");
        browser.click("Start");
        browser.eventually(() -> assertThat(browser.texts(".job progress")).isNotEmpty());
        browser.click("Roll back");
        browser.sees("A training is under way. Your choice stands");
        browser.click("Cancel");
        browser.click("Stop");
        browser.click("Stop the job");
        browser.sees("cancelled", "left no version");
        browser.lists(".versions tbody th", "v2", "v1");

        // The rollback waits in the proxy until the next training has begun.
        proxy.hold(request -> request.endsWith("/activate"));
        browser.click("Roll back");
        browser.click("Use v1");
        JsonNode job = books.post("/jobs", Map.of("type", "train")).expect(202);
        Api.eventually().until(() -> lastJob(books).at("/result/losses").isArray());
        proxy.mend();
        JsonNode result = api.awaitJob(job).get("result");
        browser.sees(result.get("notActivated").asString());
        browser.lists(".versions .active th", "v1");
        assertThat(activeVersion(books)).isEqualTo(1);
    }

    private static void start(String job) {
        browser.click(job);
        browser.click("Start");
    }

    private static void seesNothingDone(TestCollection collection, String title) {
        browser.sees(title);
        browser.lists(".job .badge", "nothing done");
        browser.sees(lastJob(collection).at("/result/skipped").asString());
    }

    private static JsonNode lastJob(TestCollection collection) {
        List<JsonNode> ids = collection.describe().get("jobIds").valueStream().toList();
        return api.get("/v1/jobs/" + ids.getLast().asString()).ok();
    }

    private static int activeVersion(TestCollection collection) {
        return collection.describe().get("activeParameters").asInt();
    }
}
