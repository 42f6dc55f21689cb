package io.hakes.core.error;

import static java.util.Objects.requireNonNullElse;

import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;

/**
 * An expected failure, with an {@link ErrorCode} and a message that may be shown to a client. Create one with
 * {@link ErrorCode#because}.
 */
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

    /** Returns the error itself or, if Reactor has combined the errors of several calls, the first of them. */
    public static Throwable first(Throwable error) {
        return Exceptions.isMultiple(error)
                ? first(Exceptions.unwrapMultiple(error).getFirst())
                : error;
    }

    /**
     * Describes any failure in one line: the message of the first {@code HakesException} in its chain of causes, or
     * else that of the root cause.
     */
    public static String describe(Throwable error) {
        Throwable cause = first(error);
        while (!(cause instanceof HakesException) && cause.getCause() != null) {
            cause = first(cause.getCause());
        }
        // Netty's native transport puts the system call and its error number before the reason.
        String message = requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName())
                .replaceFirst("^\\w+\\(\\.\\.\\) failed with error\\(-?\\d+\\): ", "");
        // The message of such an exception is only the path, so add the class name, which gives the reason.
        boolean bare = cause instanceof java.nio.file.FileSystemException failure && failure.getReason() == null;
        return (bare ? cause.getClass().getSimpleName() + ": " + message : message)
                .lines()
                .findFirst()
                .orElse("");
    }
}
