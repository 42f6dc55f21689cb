package io.hakes.transfer;

import io.hakes.client.CollectionInfo;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.rest.Refusal;
import io.hakes.transfer.rest.RemoteCollection;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine;

/** Notices a COLLECTION and a FILE that have changed places, which would else read as a missing file or collection. */
final class Arguments {
    private Arguments() {}

    /** For a command that reads the file. */
    static void requireInOrder(String name, Path file, CommandLine command) {
        if (!Files.exists(file) && new File(name).isFile()) {
            throw swapped(name, file, command);
        }
    }

    /** For a command that writes it. Returns the collection's description. */
    static CollectionInfo requireCollection(RemoteCollection collection, Path file, CommandLine command) {
        try {
            return collection.describe();
        } catch (Refusal refusal) {
            if (exists(new RemoteCollection(collection.connection(), file.toString()))) {
                throw swapped(collection.name(), file, command);
            }
            throw refusal;
        }
    }

    private static boolean exists(RemoteCollection collection) {
        try {
            return collection.find() != null;
        } catch (Refusal | IllegalArgumentException _) {
            return false;
        }
    }

    static TransferException swapped(String name, Path file, CommandLine command) {
        return new TransferException("the collection comes before the file: try "
                + command.getCommandSpec().qualifiedName() + " " + file + " " + name);
    }
}
