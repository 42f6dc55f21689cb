package io.hakes.core.error;

/** The log or the catalog no longer holds something that it acknowledged. Repeating a request will not help. */
public final class DataLossException extends HakesException {
    private static final long serialVersionUID = 1;

    public DataLossException(String detail) {
        super(ErrorCode.UNAVAILABLE, detail, null);
    }

    /** Tells whether a problem in a heartbeat, where it is only text, is a loss of data. All of those say so alike. */
    public static boolean isReportedBy(String problem) {
        return problem.contains("has lost acknowledged") || problem.contains("has lost data");
    }
}
