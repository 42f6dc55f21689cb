package io.hakes.server;

import static java.util.Objects.requireNonNull;

import io.hakes.gateway.backup.SalvageBackup;
import io.hakes.index.file.DurableFiles;
import io.hakes.refine.Salvage;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/**
 * {@code hakes salvage}: writes a backup of the points that {@link Salvage} finds in data folders, without a server.
 */
@Command(
        name = "salvage",
        description = "Makes a backup from data folders, after the log or the catalog has been lost.",
        footerHeading = "%n",
        footer = {
            "It needs no server and no Redis, and changes nothing in the folders.",
            "Stop the workers first. Load the file with restore.",
            "",
            "Examples:",
            "  hakes salvage docs docs.hakes /var/lib/hakes",
            "  hakes salvage docs docs.hakes /mnt/refine-0 /mnt/refine-1"
        })
final class SalvageCommand implements Callable<Integer> {
    @Parameters(index = "0", paramLabel = "COLLECTION", description = "Its name.")
    String name = "";

    @Parameters(
            index = "1",
            paramLabel = "FILE",
            description = "It is replaced, if it exists, once the new one is whole.")
    Path file = Path.of("");

    @Parameters(
            index = "2..*",
            arity = "1..*",
            paramLabel = "FOLDER",
            description = "The data of a standalone server, or of a refine worker of each shard.")
    List<Path> folders = List.of();

    @Spec
    @Nullable
    CommandSpec spec;

    @Override
    public Integer call() throws IOException {
        CommandLine command = requireNonNull(spec).commandLine();
        Salvage salvage =
                Salvage.find(name, folders, warning -> command.getErr().println("Warning: " + warning));
        long count = salvage.count();
        DurableFiles.replace(
                file,
                channel -> SalvageBackup.write(
                        Channels.newOutputStream(channel),
                        salvage.collection(),
                        salvage.sequence(),
                        count,
                        salvage.points()));
        command.getOut()
                .println("Salvaged " + count + " points, as of write " + salvage.sequence() + ", to " + file
                        + ". It has no later write.");
        return 0;
    }
}
