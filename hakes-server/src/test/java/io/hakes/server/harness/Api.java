package io.hakes.server.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A plain HTTP client for tests, which shares no code with the server. A String body is sent as it is. */
public record Api(URI base, String key, HttpClient http) {
    public static final JsonMapper JSON = new JsonMapper();

    static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    public record Reply(int status, String text, java.net.http.HttpHeaders headers) {
        public JsonNode json() {
            return JSON.readTree(text);
        }

        public JsonNode expect(int expected) {
            assertThat(status).as(() -> text).isEqualTo(expected);
            return json();
        }

        public JsonNode ok() {
            return expect(200);
        }

        public void isProblem(int expected, String code, String... details) {
            JsonNode problem = expect(expected);
            assertThat(headers.firstValue("Content-Type")).contains("application/problem+json");
            assertThat(problem.get("code").asString()).as(text).isEqualTo(code);
            assertThat(problem.get("detail").asString()).doesNotContain("io.hakes", "java.", "`");
            for (String detail : details) {
                assertThat(problem.get("detail").asString()).contains(detail);
            }
        }
    }

    public Api(URI base) {
        this(base, null, HTTP);
    }

    public Api withKey(String other) {
        return new Api(base, other, http);
    }

    public Reply get(String path) {
        return send("GET", path, null);
    }

    public Reply post(String path, Object body) {
        return send("POST", path, body);
    }

    public Reply put(String path, Object body) {
        return send("PUT", path, body);
    }

    public Reply delete(String path) {
        return send("DELETE", path, null);
    }

    public Reply send(String method, String path, Object body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(base.resolve(path)).timeout(Duration.ofMinutes(2));
        if (body == null) {
            request.method(method, HttpRequest.BodyPublishers.noBody());
        } else {
            request.method(
                    method,
                    HttpRequest.BodyPublishers.ofString(
                            body instanceof String text ? text : JSON.writeValueAsString(body)));
            request.header("Content-Type", "application/json");
        }
        if (key != null) {
            request.header("Authorization", "Bearer " + key);
        }
        for (int i = 0; i < headers.length; i += 2) {
            request.setHeader(headers[i], headers[i + 1]);
        }
        try {
            HttpResponse<String> response = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
            return new Reply(response.statusCode(), response.body(), response.headers());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    public void awaitReady() {
        eventually()
                .ignoreExceptions()
                .untilAsserted(() -> get("/actuator/health/readiness").ok());
    }

    public JsonNode awaitJob(JsonNode job) {
        return eventually()
                .until(
                        () -> get("/v1/jobs/" + job.get("id").asString()).ok(),
                        now -> !now.get("finishedAt").isNull());
    }

    /** The limit is generous: it ends a hang, and measures nothing. */
    public static org.awaitility.core.ConditionFactory eventually() {
        return await().atMost(Duration.ofMinutes(2))
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(25))
                .pollInSameThread();
    }
}
