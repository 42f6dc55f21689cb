package io.hakes.transfer.rest;

import static io.hakes.transfer.error.TransferException.quote;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.hakes.transfer.error.TransferException;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The picocli mixin of every command that talks to a server. The key is never a flag, as flags show in {@code ps}. */
public final class ConnectionOptions {
    /** For the footer of a command's help. */
    public static final String KEY_HELP = "The key comes from HAKES_API_KEY, or the file named by HAKES_API_KEY_FILE.";

    /** The same, for a command that only reads. */
    public static final String READ_KEY_HELP = KEY_HELP + "%nHAKES_READ_KEY or HAKES_READ_KEY_FILE will do as well.";

    private static final String DEFAULT_URL = "http://127.0.0.1:8080";

    @Option(
            names = "--url",
            paramLabel = "URL",
            description = "The server (default: HAKES_URL, or " + DEFAULT_URL + ").")
    @Nullable
    String url;

    @Option(
            names = "--retry-for",
            paramLabel = "SECONDS",
            description = "How long to repeat a request while the server is busy or away (default: ${DEFAULT-VALUE}).")
    int retrySeconds;

    @Spec(Spec.Target.MIXEE)
    @Nullable
    CommandSpec spec;

    private final Duration answerTimeout;

    /** Sets the limits of a command that moves data, which should outlast a restart of the server. */
    public ConnectionOptions() {
        this(120, Duration.ofMinutes(5));
    }

    /** Sets the default of {@code --retry-for}, and how long one request may take. */
    public ConnectionOptions(int retrySeconds, Duration answerTimeout) {
        this.retrySeconds = retrySeconds;
        this.answerTimeout = answerTimeout;
    }

    /** Connects, and has the command do its work. */
    public void withServer(BiConsumer<Connection, CommandLine> work) {
        try (Connection connection = connect(System.getenv())) {
            work.accept(connection, requireNonNull(spec).commandLine());
        }
    }

    /** Connects, and has the command do its work on one collection. */
    public void withCollection(String name, BiConsumer<RemoteCollection, CommandLine> work) {
        withServer((connection, command) -> work.accept(new RemoteCollection(connection, name), command));
    }

    Connection connect(Map<String, String> environment) {
        String address = url != null ? url : requireNonNullElse(variable(environment, "HAKES_URL"), DEFAULT_URL);
        return new Connection(
                base(address), key(environment), Duration.ofSeconds(Math.max(0, retrySeconds)), answerTimeout);
    }

    private static URI base(String address) {
        if (address.contains("@")) {
            throw new TransferException("the URL must not hold a user or a password; set HAKES_API_KEY");
        }
        String base = (address.contains("://") ? address : "http://" + address).replaceFirst("(/v1)?/*$", "");
        try {
            if (base.matches("(?i)https?://[^?#]+") && new URI(base).getHost() != null) {
                return new URI(base);
            }
        } catch (URISyntaxException e) {
            throw new TransferException(quote(address) + " is not a URL: " + e.getReason());
        }
        throw new TransferException(quote(address) + " is not a URL like " + DEFAULT_URL);
    }

    /** Without the full key, the read key will do for what only reads, and gets the others a plain refusal. */
    private static Connection.@Nullable Key key(Map<String, String> environment) {
        Connection.Key full = key(environment, "HAKES_API_KEY");
        return full != null ? full : key(environment, "HAKES_READ_KEY");
    }

    private static Connection.@Nullable Key key(Map<String, String> environment, String name) {
        String key = variable(environment, name);
        if (key == null && variable(environment, name + "_FILE") instanceof String file) {
            try {
                key = Files.readString(Path.of(file)).strip();
            } catch (IOException e) {
                throw new TransferException(
                        name + "_FILE names " + TransferException.of(e).in(Path.of(file)));
            }
        }
        // The HTTP client would refuse such a key too, but with the key in its message.
        if (key != null && !key.matches("[ -~]+")) {
            throw new TransferException("the API key must be one line of printable ASCII");
        }
        return key == null ? null : new Connection.Key(name, key);
    }

    private static @Nullable String variable(Map<String, String> environment, String name) {
        String value = environment.getOrDefault(name, "").strip();
        return value.isEmpty() ? null : value;
    }
}
