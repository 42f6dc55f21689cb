package io.hakes.server;

import io.hakes.core.app.Release;
import io.hakes.core.error.HakesException;
import io.hakes.transfer.BackupAllCommand;
import io.hakes.transfer.BackupCommand;
import io.hakes.transfer.ExportCommand;
import io.hakes.transfer.ImportCommand;
import io.hakes.transfer.RestoreAllCommand;
import io.hakes.transfer.RestoreCommand;
import io.hakes.transfer.StatusCommand;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/**
 * The {@code hakes} command, and the executable's entry point. On any failure it prints one line that names the cause,
 * and exits with a non-zero status.
 */
@Command(
        name = "hakes",
        description = "A vector database that filters on compressed vectors and refines on exact ones.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = HakesCommand.Version.class,
        subcommands = {
            ServeCommand.class,
            ClusterCommand.class,
            StatusCommand.class,
            ImportCommand.class,
            ExportCommand.class,
            BackupCommand.class,
            RestoreCommand.class,
            BackupAllCommand.class,
            RestoreAllCommand.class,
            SalvageCommand.class,
            CompletionCommand.class
        })
public final class HakesCommand {
    private static final String[] EXAMPLES = {
        "%nExamples:",
        "  hakes serve --data /var/lib/hakes      one process, on port 8080",
        "  hakes cluster --filters 2 --refines 3  a cluster on this machine",
        "  hakes serve --help                     a command's own flags and examples"
    };

    private HakesCommand() {}

    /** Reads the version from the jar. */
    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"hakes " + Release.version()};
        }
    }

    public static void main(String[] arguments) {
        int status = commandLine().execute(arguments);
        // On success a server's own threads keep the JVM alive.
        if (status != 0) {
            System.exit(status);
        }
    }

    public static CommandLine commandLine() {
        CommandLine hakes = new CommandLine(new HakesCommand());
        // Set here, since a footer in the annotation would be inherited by every command that has none of its own.
        hakes.getCommandSpec().usageMessage().footer(EXAMPLES);
        return hakes.setExpandAtFiles(false)
                .setParameterExceptionHandler((error, _) -> {
                    CommandLine command = error.getCommandLine();
                    return fail(
                            command,
                            error.getMessage() + " (see "
                                    + command.getCommandSpec().qualifiedName() + " --help)",
                            2);
                })
                .setExecutionExceptionHandler((error, command, _) -> fail(command, HakesException.describe(error), 1));
    }

    private static int fail(CommandLine command, String cause, int status) {
        // An error about an argument quotes it, and it may be a URL with a password.
        String shown = cause.replaceAll("(?s)://.*@", "://***@").replaceAll("(?is)(password=).*", "$1***");
        command.getErr().println("hakes: " + shown);
        return status;
    }
}
