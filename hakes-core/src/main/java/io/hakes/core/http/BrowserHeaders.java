package io.hakes.core.http;

import io.netty.util.AsciiString;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.security.web.server.header.ServerHttpHeadersWriter;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/**
 * Adds the security headers to every response, and headers that forbid caching unless the response is a 304 or has its
 * own {@code Cache-Control}. It replaces Spring Security's separate writers for these headers, each of which copies all
 * of the response's header names.
 */
public final class BrowserHeaders implements ServerHttpHeadersWriter {
    /** A web page may load nothing from other origins, and run nothing inline, so stored text cannot become script. */
    private static final String CONTENT_POLICY =
            "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self';"
                    + " img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static final Map<String, String> NOT_CACHED = Map.of(
            HttpHeaders.CACHE_CONTROL, "no-cache, no-store, max-age=0, must-revalidate",
            HttpHeaders.PRAGMA, "no-cache",
            HttpHeaders.EXPIRES, "0");

    private static final Map<String, String> ALWAYS = Map.of(
            "X-Content-Type-Options", "nosniff",
            "X-Frame-Options", "DENY",
            "Content-Security-Policy", CONTENT_POLICY,
            "Referrer-Policy", "no-referrer");

    /** The same headers as ASCII strings, which Netty copies to the socket in bulk, and whose hashes it caches. */
    private static final List<Map.Entry<AsciiString, AsciiString>> ENCODED = Stream.of(NOT_CACHED, ALWAYS)
            .flatMap(headers -> headers.entrySet().stream())
            .map(header -> Map.entry(AsciiString.of(header.getKey()), AsciiString.of(header.getValue())))
            .toList();

    /** Adds the headers to a response that does not pass through WebFlux. */
    public static void addTo(io.netty.handler.codec.http.HttpHeaders headers) {
        ENCODED.forEach(header -> headers.add(header.getKey(), header.getValue()));
    }

    @Override
    public Mono<Void> writeHttpHeaders(ServerWebExchange exchange) {
        ServerHttpResponse response = exchange.getResponse();
        HttpHeaders headers = response.getHeaders();
        if (!headers.containsHeader(HttpHeaders.CACHE_CONTROL)
                && !HttpStatus.NOT_MODIFIED.equals(response.getStatusCode())) {
            headers.setAll(NOT_CACHED);
        }
        headers.setAll(ALWAYS);
        return Mono.empty();
    }
}
