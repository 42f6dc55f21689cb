package io.hakes.core.http;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;
import org.springframework.http.server.PathContainer;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;

/**
 * The table of the {@link Permission} that each route of each role requires. A route that is missing here requires an
 * admin key with no limits on collections or tenants.
 */
public final class RoutePermissions {

    /**
     * The permission that one request requires.
     *
     * @param name the collection or the alias in its path, if the permission is about one
     */
    public record Requirement(
            Permission permission, @Nullable String name) {}

    private record Rule(Permission permission, String method, PathPattern path) {}

    private static final String ANY_METHOD = "*";
    private static final String COLLECTION = "/v1/collections/{name}";

    /** The first rule that matches applies. */
    private static final List<Rule> RULES = Stream.of(
                    rules(Permission.CLUSTER, "* /internal/**"),
                    rules(
                            Permission.READ_POINTS,
                            "POST " + COLLECTION + "/search",
                            "POST " + COLLECTION + "/search/batch",
                            "POST " + COLLECTION + "/points/get",
                            "POST " + COLLECTION + "/points/scroll",
                            "POST " + COLLECTION + "/points/count",
                            "POST " + COLLECTION + "/points/facets",
                            "GET " + COLLECTION,
                            "GET " + COLLECTION + "/tenants"),
                    rules(
                            Permission.WRITE_POINTS,
                            "POST " + COLLECTION + "/points",
                            "POST " + COLLECTION + "/points/update",
                            "POST " + COLLECTION + "/points/delete"),
                    rules(
                            Permission.READ_COLLECTION,
                            "GET " + COLLECTION + "/backup",
                            "GET " + COLLECTION + "/parameters",
                            "GET " + COLLECTION + "/recall",
                            "GET " + COLLECTION + "/traffic"),
                    rules(
                            Permission.CHANGE_COLLECTION,
                            "PATCH " + COLLECTION,
                            "POST " + COLLECTION + "/jobs",
                            "POST " + COLLECTION + "/parameters/*/activate",
                            "PUT /v1/aliases/{name}",
                            "DELETE /v1/aliases/{name}"),
                    rules(
                            Permission.CREATE_COLLECTION,
                            "PUT " + COLLECTION,
                            "DELETE " + COLLECTION,
                            "POST " + COLLECTION + "/restore"),
                    rules(
                            Permission.LIST,
                            "GET /v1/collections",
                            "GET /v1/aliases",
                            "GET /v1/embedders",
                            "GET /v1/jobs",
                            "GET /v1/jobs/*",
                            "GET /v1/jobs/*/events",
                            "GET /v1/keys/self"),
                    rules(Permission.CANCEL_JOB, "DELETE /v1/jobs/*"),
                    rules(Permission.MANAGE_KEYS, "* /v1/keys/**"),
                    rules(Permission.READ_SERVER, "GET /v1/cluster"),
                    rules(Permission.UNLISTED, "* /v1/**"),
                    rules(
                            Permission.NONE,
                            "GET /actuator/health/**",
                            "GET /v3/api-docs/**",
                            "GET /v3/api-docs.yaml",
                            "GET /swagger-ui.html",
                            "GET /swagger-ui/**",
                            "GET /webjars/**",
                            "GET /",
                            "GET /index.html",
                            "GET /console/**",
                            "GET /favicon.ico"),
                    rules(Permission.METRICS, "GET /actuator/prometheus"),
                    // The endpoints that an operator chooses to expose.
                    rules(Permission.READ_SERVER, "GET /actuator/**"))
            .flatMap(List::stream)
            .toList();

    private RoutePermissions() {}

    public static Permission of(String method, String path) {
        return of(HttpMethod.valueOf(method), PathContainer.parsePath(path)).permission();
    }

    static Requirement of(HttpMethod method, PathContainer path) {
        String verb = method.equals(HttpMethod.HEAD) ? HttpMethod.GET.name() : method.name();
        for (Rule rule : RULES) {
            if ((rule.method.equals(verb) || rule.method.equals(ANY_METHOD))
                    && rule.path.matchAndExtract(path) instanceof PathPattern.PathMatchInfo match) {
                return new Requirement(rule.permission, match.getUriVariables().get("name"));
            }
        }
        return new Requirement(Permission.UNLISTED, null);
    }

    private static List<Rule> rules(Permission permission, String... routes) {
        return Stream.of(routes)
                .map(route -> route.split(" ", 2))
                .map(parts -> new Rule(permission, parts[0], PathPatternParser.defaultInstance.parse(parts[1])))
                .toList();
    }
}
