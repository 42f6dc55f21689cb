package io.hakes.core.http;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.http.HttpMethod;
import org.springframework.http.server.PathContainer;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;

/** What a route asks of its caller. The rules are the same for every role. A route that they do not name is closed. */
public enum Permission {
    NONE(),
    METRICS(Key.API, Key.READ, Key.CLUSTER),
    READ(Key.API, Key.READ),
    WRITE(Key.API),
    CLUSTER(Key.CLUSTER);

    /** The probes, the API's description and the console's files. None of them tells anything about the data. */
    private static final List<PathPattern> OPEN = patterns(
            "/actuator/health/**",
            "/v3/api-docs/**",
            "/v3/api-docs.yaml",
            "/swagger-ui.html",
            "/swagger-ui/**",
            "/webjars/**",
            "/",
            "/index.html",
            "/console/**",
            "/favicon.ico");

    /** The calls that are a POST only because they have a body. */
    private static final List<PathPattern> READS = patterns(
            "/v1/collections/*/search",
            "/v1/collections/*/search/batch",
            "/v1/collections/*/points/get",
            "/v1/collections/*/points/scroll",
            "/v1/collections/*/points/count",
            "/v1/collections/*/points/facets");

    private static final List<PathPattern> INTERNAL = patterns("/internal/**");
    private static final List<PathPattern> PROMETHEUS = patterns("/actuator/prometheus");

    @SuppressWarnings("ImmutableEnumChecker") // Set.of makes an immutable set.
    private final Set<Key> holders;

    Permission(Key... holders) {
        this.holders = Set.of(holders);
    }

    public static Permission neededForPost(String path) {
        return neededFor(HttpMethod.POST, PathContainer.parsePath(path));
    }

    static Permission neededFor(HttpMethod method, PathContainer path) {
        if (matches(INTERNAL, path)) {
            return CLUSTER;
        }
        if (method.equals(HttpMethod.GET) || method.equals(HttpMethod.HEAD)) {
            return matches(OPEN, path) ? NONE : matches(PROMETHEUS, path) ? METRICS : READ;
        }
        return method.equals(HttpMethod.POST) && matches(READS, path) ? READ : WRITE;
    }

    boolean isHeldBy(Key key) {
        return holders.contains(key);
    }

    private static List<PathPattern> patterns(String... paths) {
        return Stream.of(paths).map(PathPatternParser.defaultInstance::parse).toList();
    }

    private static boolean matches(List<PathPattern> patterns, PathContainer path) {
        for (PathPattern pattern : patterns) {
            if (pattern.matches(path)) {
                return true;
            }
        }
        return false;
    }
}
