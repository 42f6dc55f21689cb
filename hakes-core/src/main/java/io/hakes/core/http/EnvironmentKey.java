package io.hakes.core.http;

import java.util.Locale;

/** The three keys. Each comes from its variable, or from the file that the variable with {@code _FILE} added names. */
public enum EnvironmentKey {
    /** Opens the whole public API. */
    API,
    /** Opens the routes that change nothing. */
    READ,
    /** Opens the routes between services. */
    CLUSTER;

    /** The policy lets the cluster key through to its own routes alone, whatever this says. */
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
