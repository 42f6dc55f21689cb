package io.hakes.client.testcontainers;

import static java.util.Objects.requireNonNull;

import java.util.UUID;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.wait.strategy.Wait;
import org.testcontainers.utility.DockerImageName;

/** A standalone server with a random API key. With Spring Boot's {@code @ServiceConnection}, the client finds both. */
public class HakesContainer extends GenericContainer<HakesContainer> {
    private static final int PORT = 8080;
    private static final String API_KEY = "HAKES_API_KEY";

    /** Takes the name of an image, such as {@code hakes:0.2.0}. */
    public HakesContainer(String image) {
        this(DockerImageName.parse(image));
    }

    @SuppressWarnings("this-escape") // It is how Testcontainers is configured, and these methods only set fields.
    public HakesContainer(DockerImageName image) {
        super(image);
        withExposedPorts(PORT);
        withEnv(API_KEY, UUID.randomUUID().toString());
        waitingFor(Wait.forHttp("/actuator/health/readiness").forPort(PORT));
    }

    /** Returns the URL of the running server. */
    public String getUrl() {
        return "http://" + getHost() + ":" + getMappedPort(PORT);
    }

    /** Returns the variable {@code HAKES_API_KEY}, which {@code withEnv} can replace. */
    public String getApiKey() {
        return requireNonNull(getEnvMap().get(API_KEY));
    }
}
