package io.hakes.core.collection;

import java.util.Locale;

/** The part that a node plays: the gateway, or a worker of the filter or the refine stage. */
public enum Role {
    GATEWAY,
    FILTER,
    REFINE;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
