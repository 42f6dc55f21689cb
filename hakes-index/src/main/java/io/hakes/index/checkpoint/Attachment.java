package io.hakes.index.checkpoint;

import static java.util.Objects.requireNonNull;

import io.hakes.index.CorruptFileException;
import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.file.FileFormat;
import io.hakes.index.segment.FileKind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A part of a checkpoint that is large and seldom changes, which is to say an index's parameters. It has a file of its
 * own that every later checkpoint only names. Its owner makes a new attachment when the content changes. For the thread
 * that checkpoints.
 */
public final class Attachment {

    private final Consumer<Encoder> content;
    private @Nullable String name;

    /** The content must write the same bytes whenever it is asked to, since a lost file is written again. */
    public Attachment(Consumer<Encoder> content) {
        this.content = content;
    }

    /** Verifies and parses the file that a manifest names. */
    public static <T> T read(Path directory, String name, FileFormat.Parser<T> parser) throws IOException {
        return FileKind.PARAMETERS.format().read(FileKind.PARAMETERS.resolve(directory, name), parser);
    }

    /** Notes that the content is already in a file, from which it has been {@link #read}. */
    public Attachment storedAs(String file) {
        name = file;
        return this;
    }

    /** Writes the file's name into a manifest, as a {@link Decoder#readString string}. */
    public void writeName(Encoder out) {
        out.writeString(requireNonNull(name));
    }

    /** Returns the name of its file, if it has one. */
    Optional<String> name() {
        return Optional.ofNullable(name);
    }

    /** Writes the file unless the directory has it, and returns its name. */
    String store(Path directory) throws IOException {
        if (name == null || !Files.exists(directory.resolve(name))) {
            name = String.valueOf(FileKind.PARAMETERS.create(directory, content).getFileName());
        }
        return name;
    }

    /** Throws if the file has been lost or damaged. The next checkpoint then writes another. */
    void verify(Path directory) throws IOException {
        try {
            if (name != null) {
                FileKind.PARAMETERS.format().verify(directory.resolve(name));
            }
        } catch (CorruptFileException e) {
            name = null;
            throw e;
        }
    }
}
