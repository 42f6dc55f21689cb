package io.hakes.bench.tenants;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.bench.harness.load.Http;
import io.hakes.bench.harness.load.Rounds;
import io.hakes.bench.harness.load.Sample;
import io.hakes.bench.harness.load.Workload;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.RestClient;
import io.hakes.bench.harness.server.ResultTable;
import io.hakes.bench.harness.server.Server;
import io.hakes.bench.harness.server.ServerLauncher;
import io.hakes.bench.harness.server.Testbed;
import io.hakes.bench.harness.server.TestbedOptions;
import io.hakes.bench.harness.server.TrainedCollection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import tools.jackson.databind.json.JsonMapper;

/** {@code ./hakes bench keys}: the same searches with each kind of key, beside a server that asks for none. */
@Command(name = "keys", description = "Measures what checking a key or a token adds to a search.")
public final class KeysCommand implements Callable<Integer> {

    private static final int CONNECTIONS = 16;

    /** Every limit that has to be checked, but wide enough to refuse nothing. */
    private static final Map<String, Object> LIMITS = Map.of(
            "access",
            "read",
            "collections",
            List.of("other", TrainedCollection.NAME + "*"),
            "requestsPerSecond",
            1_000_000);

    @Mixin
    TestbedOptions options = new TestbedOptions();

    @Override
    public Integer call() throws IOException, GeneralSecurityException {
        try (Testbed testbed = new Testbed(options, 0)) {
            Path data = TrainedCollection.directory(testbed);
            if (options.buildOnly()) {
                return 0;
            }
            KeyPair issuer = KeyPairGenerator.getInstance("RSA").generateKeyPair();
            Path publicKey = Files.writeString(
                    testbed.scratch(),
                    "-----BEGIN PUBLIC KEY-----\n"
                            + Base64.getEncoder()
                                    .encodeToString(issuer.getPublic().getEncoded()) + "\n-----END PUBLIC KEY-----\n");
            ServerLauncher launcher = ServerLauncher.current(testbed);
            Server open = launcher.withProperties("--hakes.api-key=", "--hakes.cluster-key=")
                    .standalone(testbed.scratchCopy(data));
            Server closed = launcher.withProperties(
                            "--spring.security.oauth2.resourceserver.jwt.public-key-location=" + publicKey.toUri())
                    .standalone(testbed.scratchCopy(data));
            Map<String, Object> request = new HashMap<>(LIMITS);
            request.put("name", "bench");
            String issued = testbed.own(new RestClient(closed.node().address(), testbed.key()))
                    .post("/v1/keys", request)
                    .get("key")
                    .asString();

            Workload none = searches(open, "");
            Workload variable = searches(closed, testbed.key());
            Map<String, Workload> workloads = new LinkedHashMap<>();
            workloads.put("A server without keys", none);
            workloads.put("HAKES_API_KEY", variable);
            workloads.put("A key with limits", searches(closed, issued));
            workloads.put("A token with limits", searches(closed, token(issuer)));
            Rounds rounds = testbed.measure(workloads.values());
            ResultTable results =
                    new ResultTable(rounds, "A search", "Over a server without keys", "Over HAKES_API_KEY");
            workloads.forEach((name, workload) -> results.row(
                    name,
                    workload,
                    rounds.ratio(workload, none, Sample::cpuMicros).withRange(3),
                    rounds.ratio(workload, variable, Sample::cpuMicros).withRange(3)));
            results.print();
        }
        return 0;
    }

    private Workload searches(Server server, String key) throws IOException {
        List<byte[]> requests = Arrays.stream(server.testbed().set().queries())
                .map(query -> Http.post(
                        key,
                        CollectionClient.path(TrainedCollection.NAME) + "/search",
                        Map.of("vector", RestClient.base64(query), "recall", options.recall())))
                .toList();
        return server.closedLoop(CONNECTIONS, requests, 1);
    }

    private static String token(KeyPair issuer) throws GeneralSecurityException {
        Base64.Encoder base64 = Base64.getUrlEncoder().withoutPadding();
        String signed = Stream.of(
                        Map.of("alg", "RS256"),
                        Map.of(
                                "sub",
                                "bench",
                                "exp",
                                Instant.now().plus(Duration.ofDays(1)).getEpochSecond(),
                                "hakes",
                                LIMITS))
                .map(part -> base64.encodeToString(JsonMapper.shared().writeValueAsBytes(part)))
                .collect(Collectors.joining("."));
        Signature signature = Signature.getInstance("SHA256withRSA");
        signature.initSign(issuer.getPrivate());
        signature.update(signed.getBytes(UTF_8));
        return signed + "." + base64.encodeToString(signature.sign());
    }
}
