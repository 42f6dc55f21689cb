package io.hakes.server.console;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.client.HakesClient;
import io.hakes.client.HakesCollection;
import io.hakes.client.Job;
import io.hakes.client.JobSpec;
import io.hakes.client.Metric;
import io.hakes.client.Point;
import io.hakes.client.Search;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.Nginx;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;

/** Uses a server through a real nginx that ends TLS and strips a prefix, configured as docs/deploy.md says. */
@ExtendWith(Topology.Cleanup.class)
@Tag("slow")
class ProxyTest {
    private static final String KEY = "a-key-behind-the-proxy";
    private static final Map<String, ?> SETTINGS = Map.of("dimension", 2, "metric", "l2");

    private static Deployment server;
    private static Nginx nginx;

    @BeforeAll
    static void start(@TempDir Path directory) throws Exception {
        server = Deployment.standalone(directory, "--hakes.api-key=" + KEY);
        nginx = Nginx.start(
                directory.resolve("nginx"),
                Nginx.documentedConfiguration(),
                server.api().base());
    }

    @AfterAll
    static void stop() {
        server.close();
        if (nginx != null) {
            nginx.close();
        }
    }

    @Test
    void theLocationOfANewCollectionOrJobHasThePrefix() {
        Api api = nginx.api(KEY);
        assertThat(location(api.put("v1/collections/located", SETTINGS))).isEqualTo("/hakes/v1/collections/located");
        String job = location(api.post("v1/collections/located/jobs", Map.of("type", "checkpoint")));
        assertThat(api.get(job + "/events").text()).contains("succeeded");
    }

    @Test
    void thePrefixesOfSeveralProxiesAreJoinedAndOneThatIsNoPathIsIgnored() {
        Map.of("/a/, /b", "/a/b", "/", "", "//other.example", "", "hakes", "", "/a?b", "")
                .forEach((header, prefix) -> {
                    Api api = server.api();
                    assertThat(location(api.send("PUT", "/v1/collections/c", SETTINGS, "X-Forwarded-Prefix", header)))
                            .isEqualTo(prefix + "/v1/collections/c");
                    api.delete("/v1/collections/c");
                });
    }

    @Test
    void theOpenApiDocumentNamesTheServerAsItWasReached() {
        for (Api api : new Api[] {nginx.api(KEY), server.api()}) {
            String named = api.get("v3/api-docs").ok().at("/servers/0/url").asString();
            api.get(api.base().resolve("v3/api-docs").resolve(named) + "v1/cluster")
                    .ok();
        }
    }

    @Test
    void aNameCannotReachAnotherPath() {
        Api api = nginx.api(KEY);
        api.put("v1/collections/kept", SETTINGS).expect(201);
        api.delete("v1/collections/x%2F..%2Fkept").isProblem(400, "invalid_request", "escaped '/'");
        api.get("v1/collections/kept").ok();
    }

    /** The batch and the backup are both above the 1 MB that nginx takes by default. */
    @Test
    void theJavaClientsLargeBodiesAndStreamsPass(@TempDir Path directory) {
        HakesClient client = HakesClient.builder(nginx.base().toString())
                .apiKey(KEY)
                .httpClient(nginx.http())
                .build();
        Random random = new Random(1);
        List<Point> points = IntStream.range(0, 1000)
                .mapToObj(i -> Point.of("p" + i, TestCollection.randomVector(random, 512)))
                .toList();
        HakesCollection collection = client.collection("large");
        collection.create(512, Metric.L2);
        collection.upsert(points);
        Job job = collection.start(JobSpec.checkpoint());
        assertThat(client.watchJob(job.id()).toList().getLast().state()).isEqualTo(Job.State.SUCCEEDED);
        collection.backup(directory.resolve("backup"));
        collection.drop();
        collection.restore(directory.resolve("backup"));
        assertThat(collection.search(Search.near(points.get(7).vector()).k(1)))
                .singleElement()
                .satisfies(hit -> assertThat(hit.id()).isEqualTo("p7"));
    }

    @Test
    void theConsoleAndSwaggerUiWork() {
        try (Browser browser = openBrowser()) {
            browser.visit(nginx.base().resolve("/hakes"));
            browser.type("Key", KEY);
            browser.click("Continue");
            createInTheConsole(browser, server.api());

            followTheApiLink(browser);
            browser.click("Authorize");
            browser.eventually(() -> browser.driver()
                    .findElement(By.cssSelector(".modal-ux input"))
                    .sendKeys(KEY + "\n"));
            browser.click("Close");
            listInSwaggerUi(browser, nginx);
        }
    }

    /** Such a proxy also replaces {@code Host}, so that the page's {@code Origin} no longer matches it. */
    @Test
    void theyAlsoWorkWithoutAKeyBehindAProxyThatSetsNoHeader(@TempDir Path directory) throws Exception {
        Api direct = Topology.STANDALONE.api();
        String bare = Nginx.documentedConfiguration()
                .replaceAll("proxy_set_header .*", "")
                .replace("http://hakes$hakes_uri", "http://127.0.0.1:8080/");
        try (Nginx plain = Nginx.start(directory, bare, direct.base());
                Browser browser = openBrowser()) {
            browser.visit(plain.base());
            createInTheConsole(browser, direct);
            followTheApiLink(browser);
            listInSwaggerUi(browser, plain);
            // With or without a proxy, the content policy refuses a style that is inline in Swagger UI's logo.
            assertThat(browser.complaints()).allMatch(line -> line.matches(".*swagger-ui-bundle.*inline style.*"));
        } finally {
            direct.delete("/v1/collections/proxied");
        }
    }

    /** It is to accept the certificate that the test has made for nginx. */
    private static Browser openBrowser() {
        Browser browser = Browser.open();
        browser.driver().executeCdpCommand("Security.setIgnoreCertificateErrors", Map.of("ignore", true));
        return browser;
    }

    private static void createInTheConsole(Browser browser, Api direct) {
        browser.click("New collection");
        browser.type("Name", "proxied");
        browser.type("Dimension", "2");
        browser.click("Create");
        browser.eventually(() -> direct.get("/v1/collections/proxied").ok());
    }

    private static void followTheApiLink(Browser browser) {
        browser.visit(
                URI.create(browser.driver().findElement(By.linkText("API")).getDomProperty("href")));
    }

    private static void listInSwaggerUi(Browser browser, Nginx proxy) {
        browser.eventually(() -> browser.driver()
                .findElement(By.cssSelector("[id$=listCollections] button"))
                .click());
        browser.click("Try it out");
        browser.click("Execute");
        browser.sees(proxy.base() + "v1/collections", "\"proxied\"");
    }

    private static String location(Api.Reply reply) {
        return reply.headers().firstValue("Location").orElseThrow(() -> new AssertionError(reply.text()));
    }
}
