package io.hakes.server.deploy;

import static io.hakes.server.deploy.DockerFiles.words;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.cluster.Ports;
import io.lettuce.core.RedisClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.util.unit.DataSize;
import tools.jackson.databind.JsonNode;

/** Starts a real Redis with the arguments in docker/. {@code RefusalTest} shows what it does once it is full. */
class ShippedRedisTest {
    @ParameterizedTest
    @CsvSource({
        "compose.cluster.yaml, /services/redis, /command, /mem_limit",
        "kubernetes/redis.yaml, /spec/template/spec/containers/0, /args, /resources/limits/memory"
    })
    void itRefusesWritesWellBeforeItsContainerWouldBeKilled(
            String file, String path, String command, String limit, @TempDir Path directory) throws IOException {
        JsonNode container = DockerFiles.yaml(Files.readString(DockerFiles.FOLDER.resolve(file)))
                .getFirst()
                .at(path);
        long containerBytes = DataSize.parse(container.at(limit).asString().replaceFirst("g$|Gi$", "GB"))
                .toBytes();
        List<String> arguments = words(container.at(command));
        String[] settings =
                arguments.subList(1, arguments.indexOf("--requirepass")).toArray(String[]::new);
        try (LocalRedis redis = LocalRedis.start(directory, Ports.any(), settings);
                RedisClient client = RedisClient.create(redis.url())) {
            Map<String, String> found = client.connect().sync().configGet("maxmemory*");
            assertThat(found).containsEntry("maxmemory-policy", "noeviction");
            assertThat(Long.parseLong(found.get("maxmemory"))).isBetween(1L, containerBytes / 2);
        }
    }
}
