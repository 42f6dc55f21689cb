package io.hakes.bench.harness.server;

import io.hakes.bench.data.Vectors;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Blocking JSON calls to one server. An error response becomes an exception with the server's explanation. */
public final class RestClient implements AutoCloseable {
    private static final JsonMapper JSON = JsonMapper.shared();
    private static final Duration TIMEOUT = Duration.ofMinutes(2);
    private static final Duration UPLOAD_TIMEOUT = Duration.ofHours(1);

    private final URI server;
    private final @Nullable String key;
    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();

    public RestClient(URI server, @Nullable String key) {
        this.server = server;
        this.key = key == null || key.isEmpty() ? null : key;
    }

    /** The API's compact form of a vector: little-endian float32, in base64. */
    public static String base64(float[] vector) {
        return Base64.getEncoder().encodeToString(Vectors.littleEndianBytes(vector));
    }

    public JsonNode get(String path) {
        return send(request(path).GET());
    }

    public JsonNode put(String path, Object body) {
        return send(request(path).PUT(BodyPublishers.ofByteArray(JSON.writeValueAsBytes(body))));
    }

    public JsonNode patch(String path, Object body) {
        return send(request(path).method("PATCH", BodyPublishers.ofByteArray(JSON.writeValueAsBytes(body))));
    }

    public JsonNode post(String path, Object body) {
        return send(request(path).POST(BodyPublishers.ofByteArray(JSON.writeValueAsBytes(body))));
    }

    public JsonNode delete(String path) {
        return send(request(path).DELETE());
    }

    /** Saves the response to a GET in a file. */
    public void download(String path, Path file) {
        HttpRequest request = request(path).GET().build();
        int status = exchange(request, BodyHandlers.ofFile(file)).statusCode();
        if (status >= 300) {
            throw new IllegalStateException(describe(request) + " answered " + status);
        }
    }

    /** Posts a file, which the server may take many minutes to read. */
    public JsonNode upload(String path, Path file) {
        try {
            return send(request(path)
                    .timeout(UPLOAD_TIMEOUT)
                    .setHeader("Content-Type", "application/octet-stream")
                    .POST(BodyPublishers.ofFile(file)));
        } catch (FileNotFoundException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A POST as a shell command. It names the key's variable, never the key. */
    public String curl(String path, String json) {
        String authorization = key == null ? "" : " -H \"Authorization: Bearer $HAKES_API_KEY\"";
        return "curl " + server.resolve(path) + authorization + " \\\n    -H 'Content-Type: application/json' -d '"
                + json + "'";
    }

    private HttpRequest.Builder request(String path) {
        var request = HttpRequest.newBuilder(server.resolve(path))
                .timeout(TIMEOUT)
                .header("Content-Type", "application/json");
        return key == null ? request : request.header("Authorization", "Bearer " + key);
    }

    private JsonNode send(HttpRequest.Builder builder) {
        HttpRequest request = builder.build();
        HttpResponse<byte[]> response = exchange(request, BodyHandlers.ofByteArray());
        JsonNode answer = JSON.readTree(response.body());
        if (response.statusCode() >= 300) {
            throw new IllegalStateException(describe(request) + " answered " + response.statusCode() + ": "
                    + answer.path("detail").asString("no detail"));
        }
        return answer;
    }

    private <T> HttpResponse<T> exchange(HttpRequest request, HttpResponse.BodyHandler<T> body) {
        try {
            return http.send(request, body);
        } catch (IOException e) {
            throw new UncheckedIOException(describe(request) + " failed: " + e, e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(describe(request) + " was interrupted", e);
        }
    }

    private static String describe(HttpRequest request) {
        return request.method() + " " + request.uri().getPath();
    }

    @Override
    public void close() {
        http.close();
    }
}
