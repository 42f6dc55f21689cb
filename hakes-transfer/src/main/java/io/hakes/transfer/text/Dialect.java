package io.hakes.transfer.text;

/** How a delimited table writes a cell that holds a separator, a line end or nothing. */
public enum Dialect {
    /** In double quotes, as spreadsheets and pandas do. */
    CSV,

    /** With backslash escapes, as the text format of PostgreSQL's COPY does. A quote is a plain character. */
    POSTGRES,

    /** Not at all: quotes and backslashes are plain characters. */
    PLAIN
}
