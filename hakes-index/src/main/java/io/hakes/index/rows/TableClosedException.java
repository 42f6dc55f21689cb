package io.hakes.index.rows;

/** A table was closed before the caller got a snapshot of it. Its owner has replaced or dropped it. */
public final class TableClosedException extends IllegalStateException {

    private static final long serialVersionUID = 1;

    TableClosedException() {
        super("the table has been closed");
    }
}
