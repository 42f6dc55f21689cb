package io.hakes.server.console;

import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.TestCollection;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Signing in, what each key is offered, keys and tenants. */
class ConsoleAccessTest extends ConsoleFixture {

    @Test
    void theReadKeyIsOfferedOnlyWhatItMayDo() {
        TestCollection books = create("books", 4);
        books.upsert(randomPoints(3, 4));
        api.put("/v1/aliases/shelf", Map.of("collection", "books")).ok();
        open("/");
        browser.click("Forget key");
        signIn("wrong");
        browser.sees("did not accept");
        signIn(READ_KEY);
        browser.sees("read only", "books");
        // The browser itself logs the refusals, by which the console learns that a key is needed.
        assertThat(browser.complaints()).allMatch(line -> line.contains("401"));
        offers(List.of(), "Restore a backup", "New collection", "Drop");

        open("/aliases");
        offers(List.of(), "New alias", "Move", "Remove");
        open(books, "overview");
        offers(List.of("Back up"), "Drop", "Rebuild", "Settings");
        open(books, "points?id=p1");
        offers(List.of("Back up", "Copy"), "Drop", "Edit", "Delete");
        open(books, "training");
        offers(List.of("Back up"), "Drop", "Build", "Tune", "Train");
        browser.click("read only");
        browser.sees("Your key", "Read and search");
        assertThat(browser.complaints()).isEmpty();
    }

    @Test
    void aTenantsKeyIsMadeUsedAndRevoked() {
        TestCollection notes = twoTenants();
        create("secret", 1);
        open("/keys");
        browser.click("New key");
        browser.type("Name", "<b>app</b>");
        browser.choose("Access", "write");
        browser.type("Collections", "notes, team-*");
        browser.type("Tenant", "acme & co");
        browser.click("Create");
        browser.sees("cannot show it again");
        String made = browser.texts("dialog pre").getFirst();
        browser.click("Close");
        browser.sees("<b>app</b>", "notes, team-*");
        browser.seesNo(made);

        useKey(made);
        open("/");
        browser.lists("tbody th", "notes");
        browser.click("notes");
        browser.lists(".tabs a", "Points", "Search", "Map");
        browser.lists("tbody .document", "of acme & co");
        browser.click("a");
        offers(List.of("Edit", "Delete", "Copy"), "Drop");
        browser.click("Cluster");
        browser.sees("Your key cannot see the cluster");
        assertThat(browser.complaints()).isEmpty();

        useKey(KEY);
        open("/keys");
        browser.clickInRow("<b>app</b>", "Revoke");
        browser.click("Revoke");
        browser.sees("No keys here");
        useKey(made);
        open(notes, "points");
        browser.sees("did not accept");
    }

    @Test
    void tenantsAreListedKeptApartAndErased() {
        TestCollection notes = twoTenants();
        open(notes, "points");
        browser.sees("Whose points?");
        browser.click("Tenants");
        browser.lists(".tenants tbody th", "acme & co", "zenith");
        browser.click("acme & co");
        browser.lists("tbody .document", "of acme & co");
        browser.click("Search");
        browser.click("Vector");
        browser.type("Query", "1");
        browser.click("Run search");
        browser.lists(".answer .document", "of acme & co");

        browser.click("Tenants");
        browser.clickInRow("acme & co", "Erase");
        browser.type("Tenant", "acme & co");
        browser.click("Erase for ever");
        browser.sees("Deleted 1 point");
        browser.lists(".tenants tbody th", "zenith");
        assertThat(browser.complaints()).isEmpty();
    }

    private static TestCollection twoTenants() {
        TestCollection notes = create("notes", Map.of("dimension", 1, "metric", "l2", "multiTenant", true));
        for (String tenant : List.of("acme & co", "zenith")) {
            Map<String, ?> point = Map.of("id", "a", "vector", List.of(1), "document", "of " + tenant);
            notes.post("/points", Map.of("tenant", tenant, "points", List.of(point)))
                    .ok();
        }
        return notes;
    }

    private static void signIn(String key) {
        browser.type("Key", key);
        browser.click("Continue");
    }

    private static void offers(List<String> enabled, String... disabled) {
        browser.lists("main button:disabled", disabled);
        browser.lists("main button:enabled", enabled.toArray(String[]::new));
    }
}
