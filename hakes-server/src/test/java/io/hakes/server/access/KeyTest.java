package io.hakes.server.access;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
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
    private static final Pattern READS =
            Pattern.compile("GET /(v1|actuator)/.*|POST .*/(search|search/batch|points/(get|scroll|count|facets))");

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
            }
            assertThat(walk(cluster, "filter0")).contains("GET /internal/v2/calls");
            assertThat(walk(cluster, "refine0")).contains("GET /internal/v2/checkpoints/x/x/x");
        }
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
