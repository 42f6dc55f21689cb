package io.hakes.server.console;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * What the console's tests share: one browser, and one standalone server with keys, which the browser reaches under a
 * proxy's prefix. A test fails if a script throws, the content policy is broken, or a request leaves the prefix.
 */
@ExtendWith(ConsoleFixture.Start.class)
@Tag("slow")
abstract class ConsoleFixture {
    static final String KEY = "console-7";
    static final String READ_KEY = "console-reader-7";

    static Browser browser;
    static PrefixProxy proxy;
    static Api api;

    /** Starts them for the first class of a run, and stops them after the last. */
    static final class Start implements BeforeAllCallback {
        @Override
        public void beforeAll(ExtensionContext context) throws IOException {
            if (browser != null) {
                return;
            }
            ExtensionContext.Store store =
                    context.getStore(ExtensionContext.StoreScope.LAUNCHER_SESSION, ExtensionContext.Namespace.GLOBAL);
            browser = Browser.open();
            store.put(Browser.class, browser);
            Deployment server = Deployment.standalone(
                    Files.createTempDirectory(Path.of("target").toAbsolutePath(), "console"),
                    "--hakes.api-key=" + KEY,
                    "--hakes.read-key=" + READ_KEY);
            store.put(Deployment.class, server);
            api = server.api();
            proxy = new PrefixProxy(api.base());
            store.put(PrefixProxy.class, proxy);
        }
    }

    @BeforeEach
    void useTheApiKey() {
        browser.resize(1280, 1400);
        useKey(KEY);
    }

    @AfterEach
    void cleanUp() {
        browser.leave();
        proxy.mend();
        api.get("/v1/collections")
                .ok()
                .get("collections")
                .forEach(
                        each -> api.delete("/v1/collections/" + each.get("name").asString()));
        // The browser itself logs each request that is refused.
        assertThat(browser.complaints()).allMatch(line -> line.contains("Failed to load resource"));
        assertThat(proxy.strays()).isEmpty();
    }

    /** Puts a key where signing in would. */
    static void useKey(String key) {
        browser.driver().get(proxy.blankPage().toString());
        browser.script("sessionStorage.setItem('hakes.key', arguments[0])", key);
    }

    static void open(String page) {
        browser.visit(proxy.base().resolve("#" + page));
    }

    static void open(TestCollection collection, String tab) {
        open("/collections/" + collection.name() + "/" + tab);
    }

    /** Creates a collection in which no job starts by itself. */
    static TestCollection create(String name, Map<String, ?> settings) {
        Map<String, Object> request = new HashMap<>(settings);
        request.put("index", Map.of("autoMaintain", false));
        TestCollection collection = new TestCollection(() -> api, name);
        api.put(collection.path(), request).expect(201);
        return collection;
    }

    static TestCollection create(String name, int dimension) {
        return create(name, Map.of("dimension", dimension, "metric", "l2"));
    }
}
