package io.hakes.core.http;

import java.util.Locale;

/**
 * The three keys that can be configured in the environment. Each comes from its variable, such as
 * {@code HAKES_API_KEY}, or from the file named by the same variable with the suffix {@code _FILE}.
 */
public enum EnvironmentKey {
    /** Allows the whole public API. */
    API,
    /** Allows the routes that change nothing. */
    READ,
    /** Allows the internal routes between nodes. */
    CLUSTER;

    /**
     * Returns the caller for this key. The policy ignores the cluster key's grant, and admits it only to its own
     * routes.
     */
    Caller caller() {
        return new Caller(variable(), Grant.unlimited(this == API ? Access.ADMIN : Access.READ), null, false);
    }

    String variable() {
        return "HAKES_" + name() + "_KEY";
    }

    String property() {
        return "hakes." + name().toLowerCase(Locale.ROOT) + "-key";
    }
}
