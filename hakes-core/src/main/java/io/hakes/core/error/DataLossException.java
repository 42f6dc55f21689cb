package io.hakes.core.error;

/** The log or the catalog no longer holds something that it acknowledged. Repeating a request will not help. */
public final class DataLossException extends HakesException {
    private static final long serialVersionUID = 1;

    public DataLossException(String detail) {
        super(ErrorCode.UNAVAILABLE, detail, null);
    }
}
