package io.hakes.server.access;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.hakes.server.Standalone;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import io.micrometer.tracing.Tracer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.http.HttpClient;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.jks.JksSslStoreBundle;
import org.springframework.boot.ssl.jks.JksSslStoreDetails;

class TlsAndTraceTest {
    private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";

    @Test
    void aSearchCrossesTheServicesOverMutualTlsAsOneTraceAndIsCounted(@TempDir Path directory) throws Exception {
        Path store = selfSigned(directory);
        List<String> exports = new CopyOnWriteArrayList<>();
        HttpServer collector =
                HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0, "/", exchange -> {
                    exports.add(new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.ISO_8859_1));
                    exchange.sendResponseHeaders(200, -1);
                    exchange.close();
                });
        collector.start();
        JksSslStoreDetails details =
                JksSslStoreDetails.forLocation(store.toString()).withPassword("changeit");
        HttpClient http = HttpClient.newBuilder()
                .sslContext(
                        SslBundle.of(new JksSslStoreBundle(details, details)).createSslContext())
                .build();
        try (Deployment cluster = Deployment.cluster(
                directory,
                http,
                1,
                1,
                "--server.ssl.key-store=" + store,
                "--server.ssl.key-store-password=changeit",
                "--server.ssl.trust-store=" + store,
                "--server.ssl.trust-store-password=changeit",
                "--server.ssl.client-auth=need",
                "--management.opentelemetry.tracing.export.otlp.endpoint=http://127.0.0.1:"
                        + collector.getAddress().getPort() + "/v1/traces",
                "--management.opentelemetry.tracing.export.schedule-delay=100ms")) {
            assertThat(cluster.api("filter0").base()).hasScheme("https");
            TestCollection c = TestCollection.create(cluster::api, 2, "l2", Map.of());
            c.upsert(TestCollection.randomPoints(100, 2));
            c.run("build");
            c.delete("p0");
            cluster.api()
                    .send(
                            "POST",
                            c.path() + "/search",
                            Map.of("vector", new float[2]),
                            "traceparent",
                            "00-" + TRACE + "-00f067aa0ba902b7-01")
                    .ok();

            String traceBytes = new String(HexFormat.of().parseHex(TRACE), StandardCharsets.ISO_8859_1);
            for (String service : List.of("hakes-gateway", "hakes-filter", "hakes-refine")) {
                Api.eventually()
                        .until(() -> exports.stream()
                                .anyMatch(export -> export.contains(service) && export.contains(traceBytes)));
            }
            assertThat(cluster.api().get("/actuator/prometheus").text())
                    .contains(
                            "hakes_search_stage_seconds_count{stage=\"filter\"} 1",
                            "hakes_search_candidates_refined_sum 99.0")
                    .containsPattern("hakes_search_codes_scanned_sum [1-9]");
            Api.eventually()
                    .untilAsserted(() -> assertThat(cluster.api("refine0")
                                    .get("/actuator/prometheus")
                                    .text())
                            .containsPattern("hakes_replica_tombstones\\{collection=\"" + c.name() + "\".*} 1.0")
                            .containsPattern("hakes_replica_lag\\{.*} 0.0")
                            .containsPattern("hakes_replica_memory_bytes\\{.*} [1-9]"));
        } finally {
            collector.stop(0);
        }
    }

    @Test
    void withNowhereToSendThemNoSpansAreMade(@TempDir Path directory) {
        try (Standalone server = Standalone.start("127.0.0.1", 0, directory)) {
            assertThat(server.context().getBeanNamesForType(Tracer.class)).isEmpty();
        }
    }

    private static Path selfSigned(Path directory) throws IOException, InterruptedException {
        Path store = directory.resolve("node.p12");
        Process keytool = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "keytool")
                                .toString(),
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=hakes",
                        "-ext",
                        "san=ip:127.0.0.1",
                        "-keystore",
                        store.toString(),
                        "-storepass",
                        "changeit")
                .start();
        assertThat(keytool.waitFor()).isZero();
        return store;
    }
}
