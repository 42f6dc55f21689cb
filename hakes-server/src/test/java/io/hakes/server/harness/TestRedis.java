package io.hakes.server.harness;

import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.cluster.Ports;
import java.io.IOException;
import java.nio.file.Path;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.GenericContainer;

/** A real Redis: in a container where {@code DOCKER_HOST} names an engine that answers, or else a local process. */
public record TestRedis(String url, Runnable stop) implements AutoCloseable {

    public static TestRedis start(Path directory) throws IOException {
        if (System.getenv("DOCKER_HOST") != null
                && DockerClientFactory.instance().isDockerAvailable()) {
            GenericContainer<?> container = new GenericContainer<>("redis:6.2-alpine")
                    .withCommand("redis-server", "--appendonly", "yes", "--appendfsync", "always")
                    .withExposedPorts(6379);
            container.start();
            return new TestRedis(
                    "redis://" + container.getHost() + ":" + container.getMappedPort(6379), container::stop);
        }
        LocalRedis local = LocalRedis.start(directory, Ports.any());
        return new TestRedis(local.url(), local::close);
    }

    @Override
    public void close() {
        stop.run();
    }
}
