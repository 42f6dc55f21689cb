package io.hakes.core.http;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.security.web.server.header.ServerHttpHeadersWriter;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/**
 * What every answer tells a browser. Spring Security has a writer for each of these headers, and each of them copies
 * the names of all the others.
 */
final class BrowserHeaders implements ServerHttpHeadersWriter {
    /** A page may load nothing from elsewhere, and run nothing inline, so stored text cannot become script. */
    private static final String CONTENT_POLICY =
            "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self';"
                    + " img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    @Override
    public Mono<Void> writeHttpHeaders(ServerWebExchange exchange) {
        ServerHttpResponse response = exchange.getResponse();
        HttpHeaders headers = response.getHeaders();
        if (!headers.containsHeader(HttpHeaders.CACHE_CONTROL)
                && !HttpStatus.NOT_MODIFIED.equals(response.getStatusCode())) {
            headers.set(HttpHeaders.CACHE_CONTROL, "no-cache, no-store, max-age=0, must-revalidate");
            headers.set(HttpHeaders.PRAGMA, "no-cache");
            headers.set(HttpHeaders.EXPIRES, "0");
        }
        headers.set("X-Content-Type-Options", "nosniff");
        headers.set("X-Frame-Options", "DENY");
        headers.set("Content-Security-Policy", CONTENT_POLICY);
        headers.set("Referrer-Policy", "no-referrer");
        return Mono.empty();
    }
}
