package io.hakes.core.error;

import static java.util.Objects.requireNonNullElse;

import org.jspecify.annotations.Nullable;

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

    /** Returns one line on any failure: the first foreseen message in its chain of causes, or else the last. */
    public static String describe(Throwable error) {
        Throwable cause = error;
        while (!(cause instanceof HakesException) && cause.getCause() != null) {
            cause = cause.getCause();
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
