package io.hakes.index.text;

/** A search or a filter has asked for words, and the table has no text index. */
public final class NoTextIndexException extends IllegalArgumentException {

    private static final long serialVersionUID = 1;

    public NoTextIndexException() {
        super("$text needs a text index, and there is none");
    }
}
