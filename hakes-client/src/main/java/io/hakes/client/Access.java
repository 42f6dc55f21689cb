package io.hakes.client;

import com.fasterxml.jackson.annotation.JsonEnumDefaultValue;

/** What an API key may do. Each level includes those before it. */
public enum Access {
    /** Searching and reading. */
    READ,
    /** Also changing points. */
    WRITE,
    /** Also changing collections and aliases, and running jobs. */
    ADMIN,
    /** In an answer, one that is newer than this client. It cannot be asked for. */
    @JsonEnumDefaultValue
    UNKNOWN
}
