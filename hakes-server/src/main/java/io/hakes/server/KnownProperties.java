package io.hakes.server;

import io.hakes.core.app.ClusterWorkerConfiguration;
import io.hakes.gateway.GatewayApplication;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.context.annotation.Import;

/**
 * Lists the valid {@code hakes.*} property names, for {@link PropertyCheck}. It includes those of all the roles, so
 * that one configuration file can serve a whole cluster.
 */
final class KnownProperties {
    /** In a name, this stands for any one part: the key of a map. */
    private static final String ANY = "NAME";

    /** The properties that are read individually, or by other commands, and so are in no properties record. */
    private static final List<String> UNBOUND = List.of(
            "port",
            "role",
            "insecure",
            "filters",
            "refines",
            "url",
            "api-key",
            "api-key-file",
            "read-key",
            "read-key-file",
            "cluster-key",
            "cluster-key-file");

    private final Set<String> names = new TreeSet<>();

    /**
     * Any name below these prefixes is accepted. The Java client's properties may be in a file that an application
     * shares with a server.
     */
    private final Set<String> openPrefixes = new TreeSet<>(List.of("hakes.client", "hakes.test"));

    KnownProperties() {
        UNBOUND.forEach(name -> names.add("hakes." + name));
        Set<Class<?>> visited = new HashSet<>();
        List.of(StandaloneApplication.class, GatewayApplication.class, ClusterWorkerConfiguration.class)
                .forEach(configuration -> addConfiguration(configuration, visited));
    }

    /** Tells whether a name is valid. As in Spring, case, dashes and underscores are ignored. */
    boolean contains(String name) {
        List<String> parts = parts(name);
        return names.stream().map(KnownProperties::parts).anyMatch(known -> matches(known, parts))
                || openPrefixes.stream()
                        .map(KnownProperties::parts)
                        .anyMatch(known ->
                                parts.size() >= known.size() && matches(known, parts.subList(0, known.size())));
    }

    /** Tells whether a name is a proper prefix of some properties, as {@code hakes.limits} is. */
    boolean isHeading(String name) {
        List<String> parts = parts(name);
        return names.stream()
                .map(KnownProperties::parts)
                .anyMatch(known -> known.size() > parts.size() && matches(known.subList(0, parts.size()), parts));
    }

    /** Returns the property with the smallest edit distance from a name. A map's key is copied from that name. */
    String nearest(String name) {
        List<String> parts = List.of(name.split("\\.", -1));
        return names.stream()
                .map(known -> {
                    int key = List.of(known.split("\\.", -1)).indexOf(ANY);
                    return key >= 0 && key < parts.size() - 1 ? known.replace(ANY, parts.get(key)) : known;
                })
                .min(Comparator.comparingInt(known -> distance(name, known)))
                .orElseThrow();
    }

    /** Returns the edit distance between two names, ignoring punctuation and case. */
    static int distance(String first, String second) {
        String from = letters(first);
        String to = letters(second);
        int[] costs = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 0; i < from.length(); i++) {
            int diagonal = costs[0]++;
            for (int j = 0; j < to.length(); j++) {
                int replaced = diagonal + (from.charAt(i) == to.charAt(j) ? 0 : 1);
                diagonal = costs[j + 1];
                costs[j + 1] = Math.min(replaced, Math.min(costs[j], diagonal) + 1);
            }
        }
        return costs[to.length()];
    }

    private void addConfiguration(Class<?> configuration, Set<Class<?>> visited) {
        if (!visited.add(configuration)) {
            return;
        }
        if (configuration.getAnnotation(EnableConfigurationProperties.class)
                instanceof EnableConfigurationProperties enabled) {
            for (Class<?> type : enabled.value()) {
                addRecord(type.getAnnotation(ConfigurationProperties.class).value(), type);
            }
        }
        if (configuration.getAnnotation(Import.class) instanceof Import imported) {
            Stream.of(imported.value()).forEach(each -> addConfiguration(each, visited));
        }
    }

    private void addRecord(String prefix, Class<?> type) {
        for (RecordComponent component : type.getRecordComponents()) {
            String name = prefix + "." + DataObjectPropertyName.toDashedForm(component.getName());
            if (component.getType().isRecord()) {
                addRecord(name, component.getType());
            } else if (!(component.getGenericType() instanceof ParameterizedType generic)) {
                names.add(name);
            } else if (generic.getRawType() == Map.class
                    && generic.getActualTypeArguments()[1] instanceof Class<?> entry
                    && entry.isRecord()) {
                addRecord(name + "." + ANY, entry);
            } else {
                // A list or a map, whose elements have indexes or keys after this name.
                names.add(name);
                openPrefixes.add(name);
            }
        }
    }

    private static boolean matches(List<String> known, List<String> given) {
        return known.size() == given.size()
                && IntStream.range(0, known.size())
                        .allMatch(i -> known.get(i).equals(ANY)
                                || letters(known.get(i)).equals(letters(given.get(i))));
    }

    private static List<String> parts(String name) {
        return Stream.of(name.split("[.\\[\\]]"))
                .filter(part -> !part.isEmpty())
                .toList();
    }

    private static String letters(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[-_.\\[\\]]", "");
    }
}
