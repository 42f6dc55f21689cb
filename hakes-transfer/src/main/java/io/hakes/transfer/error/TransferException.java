package io.hakes.transfer.error;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.io.EOFException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** A failure whose message is one line that is fit for the user. It has no cause, so that nothing else is shown. */
public class TransferException extends RuntimeException {
    private static final long serialVersionUID = 1;
    private static final int QUOTED_CODE_POINTS = 48;

    private final @Nullable String place;

    public TransferException(String problem) {
        this(null, problem);
    }

    /** The place is within the file, such as "line 7". */
    public TransferException(@Nullable String place, String problem) {
        super(printable(problem));
        this.place = place;
    }

    /** Puts any failure into words. The libraries that read formats throw all kinds at a damaged file. */
    public static TransferException of(Throwable error) {
        return switch (error) {
            case TransferException known -> known;
            case NoSuchFileException _ -> new TransferException("there is no such file or folder");
            case AccessDeniedException _ -> new TransferException("permission denied");
            case EOFException _ -> new TransferException("the file is cut short");
            case ZipException _ -> new TransferException("the compressed data is damaged: " + error.getMessage());
            case OutOfMemoryError _ ->
                new TransferException("out of memory; give Java more, as in HAKES_JAVA_OPTS=-Xmx2g");
            default ->
                error.getCause() != null
                        ? of(error.getCause())
                        : new TransferException(requireNonNullElse(
                                error.getMessage(), error.getClass().getSimpleName()));
        };
    }

    /** Adds a place, unless there is one, which is then the more exact. */
    public TransferException at(String where) {
        return place != null || !isAboutFile() ? this : new TransferException(where, problem());
    }

    public String problem() {
        return requireNonNull(getMessage());
    }

    /** Returns "file, place: problem", or the problem alone if the file has no part in it. */
    public String in(Path file) {
        return isAboutFile() ? file + (place == null ? "" : ", " + place) + ": " + problem() : problem();
    }

    /** Tells whether the file may be at fault, and so is worth naming. */
    protected boolean isAboutFile() {
        return true;
    }

    /** Adds the name of one of an import's several files to the place. */
    public TransferException within(String file) {
        return isAboutFile() ? new TransferException(place == null ? file : file + ", " + place, problem()) : this;
    }

    /** Returns "place: problem", for a place that names its file. */
    public String placed() {
        return place == null ? problem() : place + ": " + problem();
    }

    /** Quotes the start of a user's text, or of any value that a file holds. */
    public static String quote(@Nullable Object value) {
        String text = spelled(value);
        return text.codePointCount(0, text.length()) <= QUOTED_CODE_POINTS
                ? "'" + text + "'"
                : "'" + text.substring(0, text.offsetByCodePoints(0, QUOTED_CODE_POINTS)) + "'...";
    }

    /** Escapes control characters, so that a file's text can neither break the line nor drive the terminal. */
    public static String printable(String text) {
        StringBuilder out = new StringBuilder();
        text.chars().forEach(c -> out.append(Character.isISOControl(c) ? "\\x%02x".formatted(c) : (char) c));
        return out.toString();
    }

    /** Shows lists and objects much as JSON does. An array would else show as its type and address. */
    private static String spelled(@Nullable Object value) {
        return switch (value) {
            case float[] floats -> Arrays.toString(floats);
            case double[] doubles -> Arrays.toString(doubles);
            case List<?> list -> list.stream().map(TransferException::spelled).collect(joining(", ", "[", "]"));
            case Map<?, ?> object ->
                object.entrySet().stream()
                        .map(field -> field.getKey() + ": " + spelled(field.getValue()))
                        .collect(joining(", ", "{", "}"));
            case null, default -> String.valueOf(value);
        };
    }
}
