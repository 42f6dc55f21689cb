package io.hakes.server.deploy;

import static io.hakes.server.harness.Api.JSON;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.yaml.snakeyaml.Yaml;
import tools.jackson.databind.JsonNode;

/** Reads the files in docker/ as Docker, Compose and Kubernetes would, as far as a process can tell. */
final class DockerFiles {
    /** What the manual tells the user to set. The Kubernetes secret has the same values under other names. */
    static final Map<String, String> SECRETS = Map.of(
            "HAKES_API_KEY", "0f1e2d3c4b5a69780f1e2d3c4b5a6978",
            "HAKES_CLUSTER_KEY", "8796a5b4c3d2e1f08796a5b4c3d2e1f0",
            "REDIS_PASSWORD", "00112233445566778899aabbccddeeff");

    private static final Map<String, String> SECRET_KEYS =
            Map.of("api-key", "HAKES_API_KEY", "cluster-key", "HAKES_CLUSTER_KEY", "redis-password", "REDIS_PASSWORD");
    static final Path FOLDER = Path.of("../docker");

    private DockerFiles() {}

    static List<Container> compose(String file) throws IOException {
        String text = expand(Files.readString(FOLDER.resolve(file)), "\\$\\{(\\w+)(?::\\?[^}]*)?}", SECRETS);
        List<Container> containers = new ArrayList<>();
        for (var entry : yaml(text).getFirst().get("services").properties()) {
            JsonNode service = entry.getValue();
            Map<String, String> environment = new HashMap<>();
            service.path("environment").forEachEntry((name, value) -> environment.put(name, value.asString()));
            List<String> probe =
                    words(service.at("/healthcheck/test")).stream().skip(1).toList();
            containers.add(
                    run(service.get("image"), entry.getKey(), words(service.path("command")), environment, probe));
        }
        return containers;
    }

    static List<Container> kubernetes() throws IOException {
        List<JsonNode> resources = new ArrayList<>();
        Path folder = FOLDER.resolve("kubernetes");
        JsonNode index =
                yaml(Files.readString(folder.resolve("kustomization.yaml"))).getFirst();
        for (String file : words(index.get("resources"))) {
            resources.addAll(yaml(Files.readString(folder.resolve(file))));
        }
        List<Container> pods = new ArrayList<>();
        for (JsonNode workload : resources) {
            for (int i = 0; i < workload.at("/spec/replicas").asInt(0); i++) {
                JsonNode labels = workload.at("/spec/template/metadata/labels");
                JsonNode service = resources.stream()
                        .filter(each -> each.at("/spec/selector").equals(labels))
                        .findFirst()
                        .orElseThrow();
                pods.add(pod(workload, i, service));
            }
        }
        return pods;
    }

    private static Container pod(JsonNode workload, int index, JsonNode service) throws IOException {
        String name = workload.at("/metadata/name").asString() + "-" + index;
        JsonNode container = workload.at("/spec/template/spec/containers/0");
        Map<String, String> fields =
                Map.of("metadata.name", name, "metadata.labels['apps.kubernetes.io/pod-index']", "" + index);
        Map<String, String> environment = new HashMap<>();
        if (workload.at("/spec/template/spec/enableServiceLinks").asBoolean(true)) {
            environment.put("HAKES_PORT", "tcp://the-service");
        }
        String reference = "\\$\\((\\w+)\\)";
        for (JsonNode variable : container.get("env")) {
            JsonNode secret = variable.at("/valueFrom/secretKeyRef/key");
            String value = variable.has("value")
                    ? expand(variable.get("value").asString(), reference, environment)
                    : secret.isString()
                            ? SECRETS.get(SECRET_KEYS.get(secret.asString()))
                            : fields.get(
                                    variable.at("/valueFrom/fieldRef/fieldPath").asString());
            environment.put(variable.get("name").asString(), Objects.requireNonNull(value));
        }
        List<String> arguments = words(container.get("args")).stream()
                .map(word -> expand(word, reference, environment))
                .toList();
        List<String> urls = container.findValues("httpGet").stream()
                .map(get ->
                        "http://127.0.0.1:" + get.get("port") + get.get("path").asString())
                .toList();
        List<String> probe = urls.isEmpty()
                ? words(container.at("/readinessProbe/exec/command"))
                : Stream.concat(Stream.of("curl", "-fsS", "--fail-early"), urls.stream())
                        .toList();
        String serviceName = service.at("/metadata/name").asString();
        String host = service.at("/spec/clusterIP").isString() ? name + "." + serviceName : serviceName;
        return run(container.get("image"), host, arguments, environment, probe);
    }

    /** Lays a container's own settings over those of the Dockerfile. */
    private static Container run(
            JsonNode image, String host, List<String> arguments, Map<String, String> own, List<String> probe)
            throws IOException {
        if (image.asString().startsWith("redis:")) {
            return new Container(host, arguments, own, probe);
        }
        assertThat(image.asString()).isEqualTo("hakes:" + Archive.VERSION);
        Map<String, String> environment = new HashMap<>();
        for (String pair : instruction("ENV").split(" ", -1)) {
            environment.put(pair.substring(0, pair.indexOf('=')), pair.substring(pair.indexOf('=') + 1));
        }
        environment.putAll(own);
        List<String> command = new ArrayList<>(words(JSON.readTree(instruction("ENTRYPOINT"))));
        command.addAll(arguments.isEmpty() ? words(JSON.readTree(instruction("CMD"))) : arguments);
        List<String> check = List.of("sh", "-c", instruction("HEALTHCHECK").replaceFirst(".* CMD ", ""));
        return new Container(host, command, environment, probe.isEmpty() ? check : probe);
    }

    private static String instruction(String name) throws IOException {
        return Files.readString(FOLDER.resolve("Dockerfile"))
                .replaceAll(" *\\\\\n *", " ")
                .lines()
                .filter(line -> line.startsWith(name + " "))
                .findFirst()
                .orElseThrow()
                .substring(name.length() + 1);
    }

    static List<JsonNode> yaml(String text) {
        List<JsonNode> documents = new ArrayList<>();
        new Yaml().loadAll(text).forEach(document -> documents.add(JSON.valueToTree(document)));
        return documents;
    }

    static List<String> words(JsonNode array) {
        return array.valueStream().map(JsonNode::asString).toList();
    }

    private static String expand(String text, String pattern, Map<String, String> values) {
        return Pattern.compile(pattern)
                .matcher(text)
                .replaceAll(found ->
                        Matcher.quoteReplacement(Objects.requireNonNull(values.get(found.group(1)), found.group())));
    }
}
