package io.hakes.server.access;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.http.Permission;
import io.hakes.core.http.RoutePermissions;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.context.ApplicationContext;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.result.method.RequestMappingInfoHandlerMapping;

/** Walks every route that the applications register, so that a new one cannot be left open by accident. */
class KeyTest {
    private static final String[] KEYS = {
        "--hakes.api-key=full-7", "--hakes.read-key=read-7", "--hakes.cluster-key=cluster-7"
    };
    private static final Pattern OPEN =
            Pattern.compile("GET (/|/index.html|/actuator/health.*|/v3/api-docs.*|/swagger-ui.html)");
    private static final Pattern READS = Pattern.compile("GET /(v1/keys/self|v1/(?!keys).*|actuator/.*)"
            + "|POST .*/(search|search/batch|points/(get|scroll|count|facets))");

    private static final String C = "/v1/collections/x";
    private static final String LISTS = "GET /v1/(collections|aliases|embedders|jobs|keys/self)";
    private static final String POINT_READS =
            LISTS + "|GET " + C + "(/tenants)?|POST " + C + "/(search|search/batch|points/(get|scroll|count|facets))";
    private static final String POINT_WRITES = "|POST " + C + "/points(/update|/delete)?";
    private static final String WHOLE_READS = "|GET " + C + "/(backup|parameters|recall|traffic)";

    /** What each kind of issued key may call, where x is a multi-tenant collection and no job. */
    private static final Map<Map<String, Object>, String> ALLOWED = Map.of(
            Map.of("access", "read"),
            READS.pattern(),
            Map.of("access", "write"),
            READS.pattern() + POINT_WRITES,
            Map.of("access", "admin"),
            "(?!.*/internal/).*",
            Map.of("access", "admin", "requestsPerSecond", 100_000),
            "GET /v1/keys/self|(?!.*/(internal/|v1/keys)).*",
            Map.of("access", "read", "collections", List.of("x")),
            POINT_READS + WHOLE_READS,
            Map.of("access", "write", "collections", List.of("*x*")),
            POINT_READS + WHOLE_READS + POINT_WRITES,
            Map.of("access", "admin", "collections", List.of("x")),
            POINT_READS + "|.* /v1/(collections|aliases)/x.*",
            Map.of("access", "admin", "collections", List.of("y")),
            LISTS,
            Map.of("access", "read", "tenant", "t"),
            POINT_READS,
            Map.of("access", "admin", "tenant", "t"),
            POINT_READS + POINT_WRITES);

    @Test
    void everyRouteOfEveryRoleIsClosedToAllButItsKey(@TempDir Path directory) throws IOException {
        try (Deployment standalone = Deployment.standalone(directory.resolve("one"), KEYS);
                Deployment cluster = Deployment.cluster(directory.resolve("many"), 1, 1, KEYS)) {
            for (Deployment deployment : List.of(standalone, cluster)) {
                TestCollection c = TestCollection.create(deployment::api, 2, "l2", Map.of());
                c.upsert(TestCollection.point("a", 1, 2));
                assertThat(new TestCollection(() -> deployment.api().withKey("read-7"), c.name()).nearest(1, 0, 0))
                        .containsExactly("a");
                assertThat(walk(deployment, "server")).hasSizeGreaterThan(25).contains("POST /v1/collections/x/points");
                ALLOWED.forEach((limits, allowed) -> walkWithIssuedKey(deployment, limits, allowed));
            }
            assertThat(walk(cluster, "filter0")).contains("GET /internal/v2/calls");
            assertThat(walk(cluster, "refine0")).contains("GET /internal/v2/checkpoints/x/x/x");
        }
    }

    private static void walkWithIssuedKey(Deployment deployment, Map<String, Object> limits, String allowed) {
        Map<String, Object> request = new HashMap<>(limits);
        request.put("name", "walker");
        Api api = deployment
                .api()
                .withKey(deployment
                        .api()
                        .post("/v1/keys", request)
                        .expect(201)
                        .get("key")
                        .asString());
        for (String route : routes(deployment.context("server"))) {
            String[] parts = route.split(" ", 2);
            deployment.api().put(C, Map.of("dimension", 2, "metric", "l2", "multiTenant", true));
            int status = api.send(parts[0], parts[1], null).status();

            assertThat(status).as("%s with %s", route, limits).isNotIn(401, 500);
            assertThat(status != 403)
                    .as("%s with %s", route, limits)
                    .isEqualTo(route.matches(allowed) || OPEN.matcher(route).matches());
            if (parts[1].startsWith("/v1/")) {
                assertThat(RoutePermissions.of(parts[0], parts[1]))
                        .as("the permission of %s", route)
                        .isNotEqualTo(Permission.UNLISTED);
            }
        }
        assertThat(api.get("/v1/added-later").status())
                .isEqualTo(
                        limits.get("access").equals("admin")
                                        && !limits.containsKey("tenant")
                                        && !limits.containsKey("collections")
                                ? 404
                                : 403);
    }

    private static List<String> walk(Deployment deployment, String node) {
        List<String> routes = routes(deployment.context(node));
        for (String route : routes) {
            Function<String, Integer> status = key -> deployment
                    .api(node)
                    .withKey(key)
                    .send(route.split(" ")[0], route.split(" ")[1], null)
                    .status();
            if (OPEN.matcher(route).matches()) {
                assertThat(status.apply(null)).as(route).isNotIn(401, 403);
                continue;
            }
            boolean internal = route.contains("/internal/");
            assertThat(Stream.of(null, "wrong", "full-", "full-77").map(status))
                    .as(route)
                    .containsOnly(401);
            assertThat(status.apply("read-7") == 403)
                    .as(route)
                    .isEqualTo(!READS.matcher(route).matches());
            assertThat(status.apply("full-7") == 403).as(route).isEqualTo(internal);
            assertThat(status.apply("cluster-7") == 403)
                    .as(route)
                    .isEqualTo(!internal && !route.contains("/actuator/"));
        }
        return routes;
    }

    private static List<String> routes(ApplicationContext context) {
        List<String> routes = new ArrayList<>();
        context.getBeansOfType(RequestMappingInfoHandlerMapping.class)
                .values()
                .forEach(mapping -> mapping.getHandlerMethods()
                        .keySet()
                        .forEach(info -> info.getMethodsCondition()
                                .getMethods()
                                .forEach(method -> info.getPatternsCondition()
                                        .getPatterns()
                                        .forEach(pattern -> routes.add(method + " " + pattern)))));
        Pattern functional = Pattern.compile("\\(([A-Z]+) && (/[^ )]*)");
        context.getBeansOfType(RouterFunction.class)
                .values()
                .forEach(router -> functional
                        .matcher(router.toString())
                        .results()
                        .forEach(route -> routes.add(route.group(1) + " " + route.group(2))));
        return routes.stream()
                .map(route -> route.replaceAll("\\{[^}]*}|\\*\\*", "x"))
                .toList();
    }
}
