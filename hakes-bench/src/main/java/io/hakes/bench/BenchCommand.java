package io.hakes.bench;

import io.hakes.bench.ablation.AblationCommand;
import io.hakes.bench.cluster.ClusterBenchCommand;
import io.hakes.bench.data.DataCommand;
import io.hakes.bench.embedded.HardQueriesCommand;
import io.hakes.bench.embedded.ScaleCommand;
import io.hakes.bench.faults.FaultsCommand;
import io.hakes.bench.kernels.KernelsCommand;
import io.hakes.bench.library.LibraryCommand;
import io.hakes.bench.peers.PeersCommand;
import io.hakes.bench.rest.RestCommand;
import io.hakes.bench.search.FiltersCommand;
import io.hakes.bench.search.GroupsCommand;
import io.hakes.bench.search.ReadsCommand;
import io.hakes.bench.search.TargetCommand;
import io.hakes.bench.storage.StorageCommand;
import io.hakes.bench.stress.OverloadCommand;
import io.hakes.bench.stress.SoakCommand;
import io.hakes.bench.systems.SystemsCommand;
import io.hakes.bench.tenants.KeysCommand;
import io.hakes.bench.tenants.TenantsCommand;
import io.hakes.bench.text.BeirCommand;
import io.hakes.bench.text.TextCommand;
import io.hakes.bench.writes.WritesCommand;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The entry point of {@code ./hakes bench}. */
@Command(
        name = "hakes bench",
        description = "Makes the data sets and measures the index on them.",
        subcommands = {
            PeersCommand.class,
            DataCommand.class,
            AblationCommand.class,
            ScaleCommand.class,
            HardQueriesCommand.class,
            LibraryCommand.class,
            KernelsCommand.class,
            TargetCommand.class,
            FiltersCommand.class,
            GroupsCommand.class,
            ReadsCommand.class,
            TextCommand.class,
            TenantsCommand.class,
            KeysCommand.class,
            BeirCommand.class,
            RestCommand.class,
            ClusterBenchCommand.class,
            WritesCommand.class,
            SystemsCommand.class,
            StorageCommand.class,
            SoakCommand.class,
            OverloadCommand.class,
            FaultsCommand.class
        })
public final class BenchCommand {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Shows this help.")
    boolean help;

    private BenchCommand() {}

    public static void main(String[] args) {
        boolean comparison = args.length == 0 || (args[0].startsWith("-") && !args[0].matches("-h|--help"));
        Stream<String> implied = comparison ? Stream.of("peers") : Stream.empty();
        System.exit(
                run(new BenchCommand(), Stream.concat(implied, Stream.of(args)).toArray(String[]::new)));
    }

    /** Runs a picocli command and returns its exit status. A failure is one line on standard error. */
    public static int run(Object command, String... args) {
        return new CommandLine(command)
                .setExecutionExceptionHandler((failure, line, _) -> {
                    // A failure with no message is a bug of ours, and its stack trace is the only clue.
                    if (failure.getMessage() == null || failure instanceof NullPointerException) {
                        throw failure;
                    }
                    line.getErr().println("hakes: " + failure.getMessage());
                    return CommandLine.ExitCode.SOFTWARE;
                })
                .execute(args);
    }
}
