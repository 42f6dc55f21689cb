package io.hakes.gateway.api;

import java.util.regex.Pattern;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.util.StringUtils;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/**
 * A web filter that corrects {@code Location} headers behind a reverse proxy that strips a prefix from the path.
 *
 * <p>A redirect is made relative, which needs no help from the proxy. The location of a new collection or job stays an
 * absolute path, since programs append it to the server's address, and gets the proxy's {@code X-Forwarded-Prefix} in
 * front.
 */
final class ProxiedLocations implements WebFilter {
    /** A valid prefix has no empty segment, so it cannot begin with the two slashes that would name another host. */
    private static final Pattern PREFIX = Pattern.compile("(?:/[\\w.~%@:+=-]++)*+");

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        exchange.getResponse()
                .beforeCommit(() -> Mono.fromRunnable(() -> rewrite(exchange.getRequest(), exchange.getResponse())));
        return chain.filter(exchange);
    }

    private static void rewrite(ServerHttpRequest request, ServerHttpResponse response) {
        String location = response.getHeaders().getFirst(HttpHeaders.LOCATION);
        if (location == null || !location.startsWith("/")) {
            return;
        }
        boolean redirect = response.getStatusCode() instanceof HttpStatusCode status && status.is3xxRedirection();
        response.getHeaders().set(HttpHeaders.LOCATION, (redirect ? pathToRoot(request) : prefix(request)) + location);
    }

    private static String pathToRoot(ServerHttpRequest request) {
        int folders = StringUtils.countOccurrencesOf(request.getPath().value(), "/") - 1;
        return "." + "/..".repeat(folders);
    }

    /** Joins the prefixes that a chain of proxies has listed. The result is ignored if it is not a valid path. */
    private static String prefix(ServerHttpRequest request) {
        StringBuilder prefix = new StringBuilder();
        for (String part : request.getHeaders().getValuesAsList("X-Forwarded-Prefix")) {
            prefix.append(StringUtils.trimTrailingCharacter(part, '/'));
        }
        return PREFIX.matcher(prefix).matches() ? prefix.toString() : "";
    }
}
