package io.hakes.server.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.sun.net.httpserver.HttpServer;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tokens from a stand-in issuer on loopback, on a server that has no key of its own. */
class TokenTest {

    private static final String PROPERTY = "--spring.security.oauth2.resourceserver.jwt.";
    private static final Map<String, Object> ADMIN = Map.of("access", "admin");
    private static final ByteArrayOutputStream START_LOG = new ByteArrayOutputStream();

    private static HttpServer issuer;
    private static String address;
    private static RSAKey signingKey;
    private static Deployment server;

    @BeforeAll
    static void start(@TempDir Path directory) throws Exception {
        signingKey = new RSAKeyGenerator(2048).keyID("one").generate();
        issuer = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        address = "http://127.0.0.1:" + issuer.getAddress().getPort();
        issuer.createContext("/", exchange -> {
            byte[] body = Api.JSON.writeValueAsBytes(
                    exchange.getRequestURI().getPath().equals("/keys")
                            ? new JWKSet(signingKey).toJSONObject()
                            : Map.of("issuer", address, "jwks_uri", address + "/keys"));
            exchange.getResponseHeaders().set("Content-Type", "application/json");
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        issuer.start();
        PrintStream console = System.out;
        System.setOut(new PrintStream(START_LOG, true, UTF_8));
        try {
            server = Deployment.standalone(
                    directory,
                    PROPERTY + "issuer-uri=" + address,
                    PROPERTY + "audiences=hakes",
                    "--logging.level.io.hakes.core.app.LifecycleLog=info");
        } finally {
            System.setOut(console);
        }
    }

    @AfterAll
    static void stop() {
        server.close();
        issuer.stop(0);
    }

    @Test
    void theLogSaysThatKeysAreOn() {
        assertThat(START_LOG.toString(UTF_8)).contains("Keys are on").doesNotContain("Keys are off");
    }

    @Test
    void aTokenHasTheLimitsOfItsClaim() throws JOSEException {
        withToken(Map.of("hakes", ADMIN))
                .put("/v1/collections/docs", Map.of("dimension", 2, "metric", "l2", "multiTenant", true))
                .expect(201);
        Api acme = withToken(Map.of(
                "hakes",
                Map.of(
                        "access",
                        "write",
                        "collections",
                        List.of("docs"),
                        "tenant",
                        "acme",
                        "requestsPerSecond",
                        1000)));

        acme.post("/v1/collections/docs/points", Map.of("points", List.of(TestCollection.point("a", 1, 2))))
                .ok();

        assertThat(new TestCollection(() -> acme, "docs").nearest(1, 0, 0)).containsExactly("a");
        acme.post("/v1/collections/docs/points/count", Map.of("tenant", "other"))
                .isProblem(403, "forbidden");
        acme.get("/v1/collections/more").isProblem(403, "forbidden");
        acme.delete("/v1/collections/docs").isProblem(403, "forbidden");
        assertThat(acme.get("/v1/keys/self").ok().get("requestsPerSecond").asInt())
                .isEqualTo(1000);
    }

    @Test
    void aClaimThatIsAbsentOrDoubtfulAllowsNothing() throws JOSEException {
        withToken(Map.of()).get("/v1/collections").isProblem(403, "forbidden", "claim 'hakes'");
        for (String claim : List.of(
                "\"admin\"",
                "{}",
                "{\"access\": \"read\", \"tenants\": \"a\"}",
                "{\"access\": \"read\", \"tenant\": 7}",
                "{\"access\": \"read\", \"tenant\": null}",
                "{\"access\": \"read\", \"collections\": \"docs\"}")) {
            withToken(Map.of("hakes", Api.JSON.readTree(claim)))
                    .get("/v1/collections")
                    .isProblem(403, "forbidden", "claim 'hakes'");
        }
    }

    @Test
    void onlyACurrentTokenOfThisIssuerForThisAudienceIsValid() throws JOSEException {
        Base64.Encoder base64 = Base64.getUrlEncoder().withoutPadding();
        String claims = withToken(Map.of("hakes", ADMIN)).key().split("\\.", 3)[1];
        Stream.of(
                        server.api(),
                        server.api().withKey("a.b.c"),
                        server.api()
                                .withKey(base64.encodeToString("{\"alg\":\"none\"}".getBytes(UTF_8)) + "." + claims
                                        + "."),
                        withToken(new RSAKeyGenerator(2048).keyID("one").generate(), Map.of("hakes", ADMIN)),
                        withToken(Map.of("hakes", ADMIN, "iss", address + "/other")),
                        withToken(Map.of("hakes", ADMIN, "aud", "other")),
                        withToken(Map.of("hakes", ADMIN, "exp", Instant.now().getEpochSecond() - 5)))
                .forEach(api -> api.get("/v1/collections").isProblem(401, "unauthorized"));
    }

    private static Api withToken(Map<String, Object> claims) throws JOSEException {
        return withToken(signingKey, claims);
    }

    private static Api withToken(RSAKey key, Map<String, Object> claims) throws JOSEException {
        Map<String, Object> all = new HashMap<>(Map.of(
                "iss",
                address,
                "aud",
                "hakes",
                "sub",
                "app",
                "exp",
                Instant.now().getEpochSecond() + 600));
        all.putAll(claims);
        JWSObject token = new JWSObject(
                new JWSHeader.Builder(JWSAlgorithm.RS256).keyID("one").build(),
                new Payload(Api.JSON.writeValueAsString(all)));
        token.sign(new RSASSASigner(key));
        return server.api().withKey(token.serialize());
    }
}
