package io.hakes.gateway.api;

import io.hakes.gateway.json.UserText;
import java.util.List;
import java.util.Map;
import org.springframework.http.HttpMethod;
import org.springframework.http.server.PathContainer;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.util.StringUtils;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;
import reactor.core.publisher.Mono;

/**
 * A web filter that refuses query parameters which a route does not take. Spring would ignore them, and so carry out a
 * delete that was sent with {@code ?dryRun=true}.
 */
final class UnexpectedQueryFilter implements WebFilter {
    private static final PathPattern API = PathPatternParser.defaultInstance.parse("/v1/**");
    /** This route has query parameters, and validates them itself. */
    private static final PathPattern RESTORE =
            PathPatternParser.defaultInstance.parse("/v1/collections/{name}/restore");

    /** The query parameters of the paged lists. */
    private static final Map<PathPattern, List<String>> LISTS = Map.of(
            PathPatternParser.defaultInstance.parse("/v1/collections"), List.of("limit", "cursor", "prefix"),
            PathPatternParser.defaultInstance.parse("/v1/collections/{name}/tenants"), List.of("limit", "cursor"));

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        ServerHttpRequest request = exchange.getRequest();
        String query = request.getURI().getRawQuery();
        PathContainer path = request.getPath().pathWithinApplication();
        List<String> allowed = LISTS.entrySet().stream()
                .filter(list -> list.getKey().matches(path))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(null);
        if (allowed != null && request.getMethod().equals(HttpMethod.GET)) {
            for (Map.Entry<String, List<String>> given :
                    request.getQueryParams().entrySet()) {
                if (!allowed.contains(given.getKey()) || given.getValue().size() > 1) {
                    return Mono.error(RequestChecks.invalid("this route takes each of the query parameters "
                            + String.join(", ", allowed) + " at most once, but has '" + UserText.shorten(query) + "'"));
                }
            }
        } else if (StringUtils.hasLength(query) && API.matches(path) && !RESTORE.matches(path)) {
            return Mono.error(RequestChecks.invalid(
                    "this route takes no query parameters, but has '" + UserText.shorten(query) + "'"));
        }
        return chain.filter(exchange);
    }
}
