package io.hakes.transfer;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.RowSource;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Rows that a library reads. Those for the binary formats believe what a file says of itself, and meet damage with
 * whatever exception comes of that. This says what such a failure means.
 */
record LibrarySource(String format, RowSource rows) implements RowSource {
    /** Marks of a message that is meant for programmers: a class, an object's identity, or advice on dependencies. */
    private static final Pattern TECHNICAL =
            Pattern.compile("Exception|Error|[a-z]\\.[a-z]+\\.\\w|[a-z][A-Z]\\w*[\\[{(@]|@\\p{XDigit}{4}"
                    + "|Cannot invoke|\\bnull\\b|dependency|classpath");

    /** A call into the library. */
    interface Step<T extends @Nullable Object> {
        T take() throws IOException;
    }

    static RowSource open(String format, Step<RowSource> opener) throws IOException {
        return new LibrarySource(format, explained(format, opener));
    }

    @Override
    public @Nullable Row next() throws IOException {
        return LibrarySource.<@Nullable Row>explained(format, rows::next);
    }

    @Override
    public String place() {
        return rows.place();
    }

    @Override
    public @Nullable String metric() {
        try {
            return LibrarySource.<@Nullable String>explained(format, rows::metric);
        } catch (IOException e) {
            throw TransferException.of(e);
        }
    }

    @Override
    public void close() throws IOException {
        rows.close();
    }

    private static <T extends @Nullable Object> T explained(String format, Step<T> step) throws IOException {
        try {
            return step.take();
        } catch (TransferException | EOFException | FileSystemException e) {
            throw e;
        } catch (IOException | RuntimeException | StackOverflowError | InternalError e) {
            String detail = TransferException.of(e).problem();
            throw new TransferException("the file is damaged, or uses a part of " + format + " that cannot be read"
                    + (TECHNICAL.matcher(detail).find() ? "" : " (" + detail + ")"));
        } catch (OutOfMemoryError _) {
            throw new TransferException(
                    "the file is damaged, or needs more memory; give Java more, as in HAKES_JAVA_OPTS=-Xmx2g");
        }
    }
}
