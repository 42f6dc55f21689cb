package io.hakes.core.http;

/** The access level of a key. Each level includes those before it. */
public enum Access {
    /** The calls that change nothing. */
    READ,
    /** Changes to points. */
    WRITE,
    /** Changes to collections, aliases and jobs. */
    ADMIN
}
