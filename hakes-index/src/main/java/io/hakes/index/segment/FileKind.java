package io.hakes.index.segment;

import io.hakes.index.file.Encoder;
import io.hakes.index.file.FileFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** The kinds of file that a manifest names. Each file has a random name, and never changes once it is written. */
public enum FileKind {
    /** Payloads. A page of version 1 has other bytes between them, which nothing reads after the migration. */
    PAGE(".page", new FileFormat("HAKESPAG", 1, 2)),
    /** Rows. No release has written version 1. */
    SEGMENT(".rows", new FileFormat("HAKESROW", 2, 2)),
    PARAMETERS(".params", new FileFormat("HAKESPAR", 1, 1));

    private static final Pattern STEM = Pattern.compile("[0-9a-f-]{36}");

    private final String suffix;

    @SuppressWarnings("ImmutableEnumChecker") // It is a record of a string and two ints.
    private final FileFormat format;

    FileKind(String suffix, FileFormat format) {
        this.suffix = suffix;
        this.format = format;
    }

    /** Returns the kind of file that has such a name, if any has. */
    public static Optional<FileKind> of(String name) {
        return Arrays.stream(values()).filter(kind -> kind.isName(name)).findFirst();
    }

    public FileFormat format() {
        return format;
    }

    /** Writes a new file durably, and returns its path. */
    public Path create(Path directory, Consumer<Encoder> body) throws IOException {
        Path file = directory.resolve(UUID.randomUUID() + suffix);
        format.write(file, body);
        return file;
    }

    /** Returns the path for a name that was read from a manifest, which must not lead out of the directory. */
    public Path resolve(Path directory, String name) {
        if (!isName(name)) {
            throw new IllegalArgumentException("a " + suffix + " file has a malformed name");
        }
        return directory.resolve(name);
    }

    private boolean isName(String name) {
        return name.endsWith(suffix)
                && STEM.matcher(name).region(0, name.length() - suffix.length()).matches();
    }
}
