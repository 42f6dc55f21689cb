package io.hakes.server.console;

import static io.hakes.server.harness.TestCollection.randomPoints;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Each of the three ways in which a browser saves a backup, and restoring what it saved. */
@ExtendWith(Topology.Cleanup.class)
class ConsoleBackupTest extends ConsoleFixture {
    @TempDir
    Path downloads;

    @Test
    void aBackupIsDownloadedAndRestoredOntoOtherShards() throws IOException {
        TestCollection books = openBooks();
        browser.script("window.showSaveFilePicker = undefined");
        browser.click("Back up");
        browser.sees("hakes backup books books.hakes --url http", "must hold the whole file");
        Path packed = downloads.resolve("copy.hakes.gz");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(packed))) {
            Files.copy(download(books), out);
        }

        startRestore(Files.writeString(downloads.resolve("notes.txt"), "This is no backup at all."));
        browser.click("Restore");
        browser.eventually(() -> assertThat(browser.texts("dialog .failure"))
                .singleElement()
                .asString()
                .contains("backup"));

        startRestore(packed);
        browser.sees("hakes restore copy copy.hakes.gz");
        browser.type("Refine shards", "2");
        finishRestore(books);
        assertThat(api.get("/v1/collections/copy")
                        .ok()
                        .at("/sharding/refineShards")
                        .asInt())
                .isEqualTo(2);
    }

    @Test
    void aBackupIsStreamedToTheFileThatTheUserPicks() throws IOException {
        TestCollection books = openBooks();
        // No driver can work the system's file dialog, so this picks a file in the browser's own file system.
        browser.script("""
                window.showSaveFilePicker = async ({suggestedName}) =>
                    window.picked = await (await navigator.storage.getDirectory())
                        .getFileHandle(suggestedName, {create: true});
                """);
        browser.click("Back up");
        browser.click("Download");
        browser.sees("Saved books.hakes");
        String saved = (String) browser.script("""
                return picked.getFile().then(file => file.arrayBuffer())
                    .then(bytes => btoa(String.fromCharCode(...new Uint8Array(bytes))));
                """);
        startRestore(
                Files.write(downloads.resolve("copy.hakes"), Base64.getDecoder().decode(saved)));
        finishRestore(books);
    }

    @Test
    void withoutKeysTheBrowserDownloadsTheBackupItself() {
        Api keyless = Topology.STANDALONE.api();
        TestCollection books = TestCollection.create(() -> keyless, 4, "l2", Map.of());
        books.upsert(randomPoints(100, 4));
        browser.visit(keyless.base().resolve("/#/collections/" + books.name()));
        browser.click("Back up");
        Path file = download(books);
        browser.click("Keys");
        browser.sees("This server has no keys");
        startRestore(file);
        browser.type("Name", "copy");
        finishRestore(books);
        books.drop();
    }

    private static TestCollection openBooks() {
        TestCollection books = create("books", 4);
        books.upsert(randomPoints(100, 4));
        open(books, "overview");
        return books;
    }

    private Path download(TestCollection collection) {
        browser.downloadTo(downloads);
        browser.click("Download");
        Path file = downloads.resolve(collection.name() + ".hakes");
        browser.eventually(() -> assertThat(file).isNotEmptyFile());
        return file;
    }

    private static void startRestore(Path file) {
        open("/");
        browser.click("Restore a backup");
        browser.field("File").sendKeys(file.toString());
    }

    private static void finishRestore(TestCollection original) {
        browser.click("Restore");
        browser.sees("Restored copy, with 100 points");
        assertThat(new TestCollection(() -> api, "copy").get("p0", "p99")).isEqualTo(original.get("p0", "p99"));
    }
}
