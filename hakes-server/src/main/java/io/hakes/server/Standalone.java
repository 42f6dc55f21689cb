package io.hakes.server;

import io.hakes.core.app.Applications;
import io.hakes.core.app.NodeAddress;
import java.net.URI;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.springframework.context.ConfigurableApplicationContext;

/** Starts and stops a standalone server within this JVM, for the demo, benchmarks and tests. */
public final class Standalone implements AutoCloseable {
    private final ConfigurableApplicationContext context;

    private Standalone(ConfigurableApplicationContext context) {
        this.context = context;
    }

    /** Starts a server that logs only warnings. Port 0 picks a free one, and further arguments are passed to Spring. */
    public static Standalone start(String host, int port, Path data, String... more) {
        Stream<String> given = Stream.of(
                "--hakes.host=" + host,
                "--hakes.port=" + port,
                "--hakes.data=" + data,
                "--logging.level.io.hakes=warn");
        return new Standalone(run(Stream.concat(given, Stream.of(more)).toArray(String[]::new)));
    }

    static ConfigurableApplicationContext run(String... arguments) {
        return Applications.start(StandaloneApplication.class, "hakes", arguments);
    }

    public ConfigurableApplicationContext context() {
        return context;
    }

    public URI uri() {
        return URI.create(context.getBean(NodeAddress.class).get());
    }

    @Override
    public void close() {
        context.close();
    }
}
