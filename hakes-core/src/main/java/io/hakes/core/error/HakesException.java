package io.hakes.core.error;

import static java.util.Objects.requireNonNullElse;

import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;

/** A failure that was foreseen. Its message is fit to show to a client. Made by {@link ErrorCode#because}. */
public sealed class HakesException extends RuntimeException permits DataLossException {
    private static final long serialVersionUID = 1;

    private final ErrorCode code;

    HakesException(ErrorCode code, String detail, @Nullable Throwable cause) {
        super(detail, cause, false, false);
        this.code = code;
    }

    public ErrorCode code() {
        return code;
    }

    /** Returns the error itself or, where Reactor has bundled those of calls that failed at once, the first. */
    public static Throwable first(Throwable error) {
        return Exceptions.isMultiple(error)
                ? first(Exceptions.unwrapMultiple(error).getFirst())
                : error;
    }

    /** Returns one line on any failure: the first foreseen message in its chain of causes, or else the last. */
    public static String describe(Throwable error) {
        Throwable cause = first(error);
        while (!(cause instanceof HakesException) && cause.getCause() != null) {
            cause = first(cause.getCause());
        }
        String message = requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
        // Several of these say nothing but the path; the class's name is the reason.
        boolean bare = cause instanceof java.nio.file.FileSystemException failure && failure.getReason() == null;
        return (bare ? cause.getClass().getSimpleName() + ": " + message : message)
                .lines()
                .findFirst()
                .orElse("");
    }
}
