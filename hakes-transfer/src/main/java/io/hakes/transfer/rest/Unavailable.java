package io.hakes.transfer.rest;

import io.hakes.transfer.error.TransferException;

/** The server was still busy, down or unable to serve a request when the time for retries ran out. */
public final class Unavailable extends TransferException {
    private static final long serialVersionUID = 1;

    private final String detail;

    Unavailable(String detail, String message) {
        super(message);
        this.detail = printable(detail);
    }

    /** Returns the last failure, without the note on how long it was retried. */
    public String detail() {
        return detail;
    }

    /**
     * Tells whether a running worker reported that its replica has failed. That has the same error code as a worker
     * that is down, so only the text of the response distinguishes them.
     */
    public boolean isReplicaFailure() {
        return detail.contains(" cannot serve: ");
    }
}
