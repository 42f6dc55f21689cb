package io.hakes.transfer.rest;

import io.hakes.transfer.error.TransferException;

/** The server answered with an error. */
public final class Refusal extends TransferException {
    private static final long serialVersionUID = 1;

    private final int status;
    private final String code;

    Refusal(int status, String code, String detail) {
        super(detail);
        this.status = status;
        this.code = code;
    }

    /** Returns the API's stable code, or {@code bad_answer} if something else answered, such as a proxy. */
    public String code() {
        return code;
    }

    /** A wrong key, or a name that is missing or taken, is no fault of any row. */
    @Override
    protected boolean isAboutFile() {
        return status == 400 || status == 413;
    }

    /** Tells whether asking for less at once may help. */
    boolean isAboutSize() {
        return status == 413 || code.equals("limit_exceeded");
    }
}
