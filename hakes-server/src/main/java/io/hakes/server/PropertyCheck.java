package io.hakes.server;

import io.hakes.core.error.ErrorCode;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** Finds misspelt {@code hakes.*} properties at startup, which Spring would silently ignore. */
final class PropertyCheck {
    /** A variable with a greater edit distance from every property is assumed to belong to another program. */
    private static final int MOST_TYPOS = 2;

    private PropertyCheck() {}

    /**
     * Throws for an unknown property among the flags, the system properties and the configuration files. A variable
     * only gets a warning, since other programs set variables too.
     */
    static void run(ConfigurableEnvironment environment, Consumer<String> warn) {
        KnownProperties known = new KnownProperties();
        for (PropertySource<?> source : environment.getPropertySources()) {
            if (source instanceof SystemEnvironmentPropertySource variables) {
                Stream.of(variables.getPropertyNames())
                        .filter(name -> name.startsWith("HAKES_"))
                        .forEach(name -> checkVariable(name, known, warn));
            } else if (source instanceof EnumerablePropertySource<?> properties) {
                Stream.of(properties.getPropertyNames())
                        .filter(name -> name.toLowerCase(Locale.ROOT).startsWith("hakes."))
                        .forEach(name -> checkProperty(name, properties, known));
            }
        }
    }

    private static void checkProperty(String name, PropertySource<?> source, KnownProperties known) {
        // A heading in YAML whose lines have all been commented out.
        boolean isEmptyHeading = "".equals(source.getProperty(name)) && known.isHeading(name);
        if (!isEmptyHeading && !known.contains(name)) {
            String place = Optional.ofNullable(OriginLookup.getOrigin(source, name))
                    .map(origin -> " in " + origin)
                    .orElse("");
            throw ErrorCode.INVALID_REQUEST.because(
                    "unknown property " + name + place + "; the nearest is " + known.nearest(name));
        }
    }

    private static void checkVariable(String name, KnownProperties known, Consumer<String> warn) {
        String nearest = known.nearest(name.replace('_', '.'));
        int typos = KnownProperties.distance(name, nearest);
        if (typos > 0 && typos <= MOST_TYPOS) {
            warn.accept("the variable " + name + " is ignored; the nearest is "
                    + nearest.toUpperCase(Locale.ROOT).replaceAll("[.-]", "_"));
        }
    }
}
