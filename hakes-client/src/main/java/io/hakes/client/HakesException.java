package io.hakes.client;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A call that failed for good: its retries, if it had any, are spent. */
public final class HakesException extends RuntimeException {
    /** No connection could be made, so nothing was sent. */
    public static final String UNREACHABLE = "unreachable";
    /** The request went out, and the connection broke or the time ran out. A write may have been applied. */
    public static final String NO_ANSWER = "no_answer";
    /** The answer is not one of HAKES's, such as a proxy's error page. A write may have been applied. */
    public static final String BAD_ANSWER = "bad_answer";
    /** Every gateway has failed of late, so nothing was sent. */
    public static final String CIRCUIT_OPEN = "circuit_open";
    /** A job that was waited for failed or was cancelled. */
    public static final String JOB_FAILED = "job_failed";

    private static final long serialVersionUID = 1;

    private final int status;
    private final String code;
    private final String detail;
    private final @Nullable Duration retryAfter;

    public HakesException(int status, String code, String detail, @Nullable Throwable cause) {
        this(status, code, detail, cause, code.equals(UNREACHABLE) ? Duration.ZERO : null);
    }

    private HakesException(
            int status, String code, String detail, @Nullable Throwable cause, @Nullable Duration retryAfter) {
        super(code + ": " + detail, cause);
        this.status = status;
        this.code = code;
        this.detail = detail;
        this.retryAfter = retryAfter;
    }

    /** Returns the HTTP status, or 0 if there was none. */
    public int status() {
        return status;
    }

    /** Returns the server's stable code, such as {@code collection_not_found}, or a constant of this class. */
    public String code() {
        return code;
    }

    /** Returns the cause in words. */
    public String detail() {
        return detail;
    }

    /** Tells whether the failure may pass, and the call is safe to repeat. The client's own retries are then spent. */
    public boolean isRetryable() {
        return retryAfter != null;
    }

    /** Returns the least wait before another attempt, or null if there must be none. */
    @Nullable
    Duration retryAfter() {
        return retryAfter;
    }

    HakesException retryable(Duration wait) {
        return new HakesException(status, code, detail, getCause(), wait);
    }

    static boolean has(Throwable error, String code) {
        return error instanceof HakesException known && known.code.equals(code);
    }
}
