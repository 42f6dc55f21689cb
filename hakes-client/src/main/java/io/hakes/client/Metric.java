package io.hakes.client;

import com.fasterxml.jackson.annotation.JsonEnumDefaultValue;

/** How a collection compares vectors, and so what the score of a hit is. */
public enum Metric {
    /** Cosine similarity: higher is closer. */
    COSINE,
    /** Dot product: higher is closer. */
    DOT,
    /** Euclidean distance: lower is closer. */
    L2,
    /** In an answer, one that is newer than this client. It cannot be asked for. */
    @JsonEnumDefaultValue
    UNKNOWN
}
