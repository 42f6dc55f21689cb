package io.hakes.core.app;

import static java.util.Objects.requireNonNullElse;

/** Supplies the version number of the HAKES release that this process runs. */
public final class Release {
    private Release() {}

    /** Reads the version from the jar. Classes that are run from a build folder have none. */
    public static String version() {
        return requireNonNullElse(Release.class.getPackage().getImplementationVersion(), "(unpackaged)");
    }
}
