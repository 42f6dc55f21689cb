package io.hakes.core.error;

/** Thrown when the log or the catalog has lost something that it had acknowledged. Retrying will not help. */
public final class DataLossException extends HakesException {
    private static final long serialVersionUID = 1;

    public DataLossException(String detail) {
        super(ErrorCode.UNAVAILABLE, detail, null);
    }

    /**
     * Tells whether a problem in a heartbeat reports a loss of data. A heartbeat carries only the message, so every
     * such message must contain one of these phrases.
     */
    public static boolean isReportedBy(String problem) {
        return problem.contains("has lost acknowledged") || problem.contains("has lost data");
    }
}
