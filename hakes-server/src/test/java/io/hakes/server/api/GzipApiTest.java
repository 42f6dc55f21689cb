package io.hakes.server.api;

import static io.hakes.server.harness.TestCollection.ids;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import tools.jackson.databind.JsonNode;

@ExtendWith(Topology.Cleanup.class)
class GzipApiTest {

    private final TestCollection c = Topology.STANDALONE.collection(8, "l2");
    private final byte[] points = Api.JSON.writeValueAsBytes(Map.of("points", randomPoints(3000, 8)));

    @Test
    void aGzippedBodyIsTakenOnEveryKindOfRoute() throws Exception {
        post(c.path() + "/points", gzip(points), "gzip").ok();
        assertThat(post(c.path() + "/points/count", gzip("{}".getBytes(UTF_8)), "GZIP")
                        .ok()
                        .get("count")
                        .asInt())
                .isEqualTo(3000);
        assertThat(ids(post(c.path() + "/search", gzip("{\"id\": \"p1\"}".getBytes(UTF_8)), "gzip")
                        .ok()
                        .get("hits")))
                .hasSize(10);
    }

    @Test
    void aGzippedBackupIsRestoredWithItsNestedMetadataItsTimesAndItsTextIndex() throws Exception {
        Api api = Topology.STANDALONE.api();
        api.send("PATCH", c.path(), Map.of("ttlSeconds", 3600, "text", Map.of()))
                .ok();
        c.upsert(List.of(
                Map.of(
                        "id",
                        "kept",
                        "vector",
                        new float[8],
                        "expiresAt",
                        "2999-01-01T00:00:00Z",
                        "metadata",
                        Map.of("a", List.of(Map.of("b", 1)))),
                Map.of("id", "gone", "vector", new float[8], "expiresAt", "2001-01-01T00:00:00Z"),
                Map.of("id", "plain", "vector", new float[8], "document", "green tea")));
        byte[] backup;
        try (InputStream in = api.base().resolve(c.path() + "/backup").toURL().openStream()) {
            backup = in.readAllBytes();
        }
        TestCollection copy = new TestCollection(c.server(), c.name() + "-copy");

        post(copy.path() + "/restore", Arrays.copyOf(gzip(backup), 100), "gzip")
                .isProblem(400, "invalid_request", "cut short");
        JsonNode restored = post(copy.path() + "/restore", gzip(backup), "gzip").expect(201);

        assertThat(restored.get("ttlSeconds").asInt()).isEqualTo(3600);
        assertThat(copy.get("kept", "gone", "plain")).hasSize(2).isEqualTo(c.get("kept", "gone", "plain"));
        assertThat(ids(copy.search(Map.of("text", "teas")))).containsExactly("plain");
        copy.drop();
    }

    @Test
    void aBodyThatCannotBeUnpackedOrUnpacksPastTheLimitWritesNothing() throws Exception {
        String path = c.path() + "/points";
        byte[] packed = gzip(points);
        byte[] wrongChecksum = packed.clone();
        wrongChecksum[packed.length - 6] ^= 1;
        byte[] padded = Arrays.copyOf(points, 65 << 20);
        Arrays.fill(padded, points.length, padded.length, (byte) ' ');

        post(path, packed, "br").isProblem(415, "unsupported_media_type", "Content-Encoding is 'br'");
        post(path, points, "gzip").isProblem(400, "invalid_request", "Content-Encoding is gzip");
        post(path, Arrays.copyOf(packed, packed.length - 4), "gzip").isProblem(400, "invalid_request", "cut short");
        byte[] emptyMembers =
                new String(gzip(new byte[0]), ISO_8859_1).repeat(200_000).getBytes(ISO_8859_1);
        post(path, emptyMembers, "gzip").isProblem(400, "invalid_request", "body");
        post(path, wrongChecksum, "gzip").isProblem(400, "invalid_request", "Content-Encoding is gzip");
        post(path, gzip(padded), "gzip").isProblem(413, "body_too_large", "limit");
        assertThat(c.count()).isZero();
    }

    private static Api.Reply post(String path, byte[] body, String encoding) throws Exception {
        Api api = Topology.STANDALONE.api();
        HttpResponse<String> response = api.http()
                .send(
                        HttpRequest.newBuilder(api.base().resolve(path))
                                .headers("Content-Type", "application/json", "Content-Encoding", encoding)
                                .POST(HttpRequest.BodyPublishers.ofByteArray(body))
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
        return new Api.Reply(response.statusCode(), response.body(), response.headers());
    }

    private static byte[] gzip(byte[] plain) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(plain);
        }
        return packed.toByteArray();
    }
}
