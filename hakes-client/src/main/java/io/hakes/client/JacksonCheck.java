package io.hakes.client;

import com.fasterxml.jackson.annotation.JsonValue;
import java.security.CodeSource;

/**
 * Finds out at once whether Jackson can work. Jackson 3 shares {@code jackson-annotations} with Jackson 2, so an
 * application's build may pin too old a version. Reactor passes on no linkage error, so a call would only time out.
 */
final class JacksonCheck {
    private JacksonCheck() {}

    static void run() {
        try {
            Json.read(Json.write(Body.EMPTY.with("policy", "id")), Sharding.class);
        } catch (LinkageError e) {
            throw new IllegalStateException(
                    "the HAKES client cannot use Jackson 3 with " + annotations() + " (" + e + "). Give"
                            + " com.fasterxml.jackson.core:jackson-annotations the version that"
                            + " tools.jackson.core:jackson-databind asks for, or a later one",
                    e);
        }
    }

    private static String annotations() {
        try {
            CodeSource source = JsonValue.class.getProtectionDomain().getCodeSource();
            String version = JsonValue.class.getPackage().getImplementationVersion();
            return "jackson-annotations" + (version == null ? "" : " " + version)
                    + (source == null ? "" : " from " + source.getLocation());
        } catch (NoClassDefFoundError e) {
            return "no jackson-annotations on the class path";
        }
    }
}
