package io.hakes.transfer;

import io.hakes.client.ClusterInfo;
import io.hakes.client.HakesClient;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.rest.Connection;
import io.hakes.transfer.rest.ConnectionOptions;
import java.time.Duration;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code hakes status}. */
@Command(
        name = "status",
        description = "Shows a server's health, problems, nodes and collections.",
        sortOptions = false,
        abbreviateSynopsis = true,
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {
            "0:Healthy.",
            "1:The server could not be asked.",
            "2:A flag is wrong.",
            "3:Degraded.",
            "4:Unavailable."
        },
        footerHeading = "%n",
        footer = {ConnectionOptions.READ_KEY_HELP, "", "Example:", "  hakes status --url http://db:8080"})
public final class StatusCommand implements Runnable, CommandLine.IExitCodeGenerator {
    private static final int DEGRADED = 3;
    private static final int UNAVAILABLE = 4;
    private static final int COLLECTIONS_SHOWN = 50;

    @Option(names = "--all", description = "Lists every collection, and not only the first " + COLLECTIONS_SHOWN + ".")
    boolean all;

    /** A check by a script must end soon, also when the server hangs. */
    @Mixin
    ConnectionOptions server = new ConnectionOptions(2, Duration.ofSeconds(15));

    private int exitCode;

    @Override
    public void run() {
        server.withServer(this::show);
    }

    @Override
    public int getExitCode() {
        return exitCode;
    }

    private void show(Connection connection, CommandLine command) {
        ClusterInfo cluster = connection.call(HakesClient::cluster);
        exitCode = switch (cluster.status()) {
            case HEALTHY -> 0;
            case DEGRADED -> DEGRADED;
            case UNAVAILABLE -> UNAVAILABLE;
            case UNKNOWN ->
                throw new TransferException(connection.url() + " reports no status that this release knows;"
                        + " use the hakes command of the server's own release");
        };
        StatusReport report = new StatusReport(command.getOut());
        report.health(connection.url(), cluster);
        report.nodes(cluster.nodes());
        try {
            report.collections(connection.call(
                    client -> all ? client.allCollections() : client.collections("", COLLECTIONS_SHOWN, null)));
        } catch (TransferException e) {
            // An outage can take the list with it, and the exit code should then still tell of the outage.
            if (exitCode == 0) {
                throw e;
            }
            command.getErr().println("The collections cannot be listed: " + e.problem());
        }
    }
}
