package io.hakes.transfer.file;

import io.hakes.transfer.error.TransferException;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.zip.GZIPInputStream;

/** A file to import, gzipped or not, that can be read any number of times. Closing it removes its temporary copies. */
public final class Input implements Closeable {
    public static final String IMPORTING = "Importing";

    private static final int BUFFER_BYTES = 1 << 16;

    private final Path name;
    private final Reporter reporter;
    private final List<Path> copies = new ArrayList<>();
    private Path file;
    private boolean gzipped;

    public Input(Path name, Reporter reporter) throws IOException {
        this.name = name;
        this.reporter = reporter;
        if (Files.isDirectory(name)) {
            throw new TransferException("this is a folder, not a file");
        }
        // A pipe can be read only once.
        file = Files.isRegularFile(name) ? name : copy(Files.newInputStream(name));
        gzipped = Arrays.equals(head(2), new byte[] {0x1f, (byte) 0x8b});
    }

    /** Returns the extension in lower case, without its dot and without any ".gz". */
    public String extension() {
        String plain =
                String.valueOf(name.getFileName()).toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
        return plain.contains(".") ? plain.substring(plain.lastIndexOf('.') + 1) : "";
    }

    public Path name() {
        return name;
    }

    public Reporter reporter() {
        return reporter;
    }

    /** Returns the first bytes of the content, or all if there are fewer. */
    public byte[] head(int length) throws IOException {
        try (InputStream in = open("Reading")) {
            return in.readNBytes(length);
        }
    }

    /** Opens the content. Reading it shows as the progress of the task. */
    public InputStream open(String task) throws IOException {
        long kibibytes = Files.size(file) >> 10;
        InputStream counted = new FilterInputStream(Files.newInputStream(file)) {
            private long position;

            @Override
            public int read(byte[] buffer, int offset, int length) throws IOException {
                int count = super.read(buffer, offset, length);
                position += Math.max(0, count);
                if (position > BUFFER_BYTES) {
                    reporter.progress(task + " (KiB)", position >> 10, kibibytes);
                }
                return count;
            }
        };
        try {
            return new BufferedInputStream(
                    gzipped ? new GZIPInputStream(counted, BUFFER_BYTES) : counted, BUFFER_BYTES);
        } catch (IOException e) {
            counted.close();
            throw e;
        }
    }

    /** Returns the content as a file, for formats that are not read front to back. This unpacks a gzipped one. */
    public Path seekable() throws IOException {
        if (gzipped) {
            file = copy(open("Unpacking"));
            gzipped = false;
        }
        return file;
    }

    @Override
    public void close() throws IOException {
        for (Path copy : copies) {
            Files.deleteIfExists(copy);
        }
    }

    /** Returns a new empty file, which is removed when this is closed. */
    public Path temporaryFile() throws IOException {
        Path copy = Files.createTempFile("hakes-import", null);
        copy.toFile().deleteOnExit();
        copies.add(copy);
        return copy;
    }

    /** Writes the stream to a {@link #temporaryFile}, and closes it. */
    public Path copy(InputStream content) throws IOException {
        try (content) {
            Path copy = temporaryFile();
            try (OutputStream out = Files.newOutputStream(copy)) {
                content.transferTo(out);
            }
            return copy;
        }
    }
}
