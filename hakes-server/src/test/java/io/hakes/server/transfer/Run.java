package io.hakes.server.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.HakesCommand;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.ServerProcess;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One run of the command line, in this JVM, against a server. */
record Run(int status, String out, String err) {
    static Run of(Api server, Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = HakesCommand.commandLine()
                .setOut(new PrintWriter(out, true))
                .setErr(new PrintWriter(err, true))
                .execute(Stream.concat(Stream.of(arguments), Stream.of("--url", server.base()))
                        .map(Object::toString)
                        .toArray(String[]::new));
        return new Run(status, out.toString(), err.toString());
    }

    /** Runs in a JVM of its own, since a key comes from the environment. Both streams are then {@code err}. */
    static Run withKey(Api server, Path scratch, Object... arguments) throws IOException {
        try (ServerProcess command = ServerProcess.start(
                Files.createTempFile(scratch, "command", ".log"),
                List.of("-XX:TieredStopAtLevel=1"),
                Map.of("HAKES_URL", server.base().toString(), "HAKES_API_KEY", server.key()),
                Stream.of(arguments).map(Object::toString).toArray(String[]::new))) {
            return new Run(command.exitStatus(), "", String.join("\n", command.lines()));
        }
    }

    Run succeeds() {
        assertThat(status).as(err).isZero();
        return this;
    }

    /** Notes may come first; the failure is the one last line. */
    void failsWith(String... parts) {
        assertThat(status).as(out).isNotZero();
        assertThat(err.lines().toList().getLast()).startsWith("hakes: ").contains(parts);
    }
}
