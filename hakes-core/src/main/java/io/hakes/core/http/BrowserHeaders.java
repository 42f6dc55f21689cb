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
 * What every answer tells a browser. Spring Security has a writer for each of these headers, and each of them copies
 * the names of all the others.
 */
public final class BrowserHeaders implements ServerHttpHeadersWriter {
    /** A page may load nothing from elsewhere, and run nothing inline, so stored text cannot become script. */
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

    /** As bytes, which Netty copies to the socket whole, and whose hashes it remembers. */
    private static final List<Map.Entry<AsciiString, AsciiString>> ENCODED = Stream.of(NOT_CACHED, ALWAYS)
            .flatMap(headers -> headers.entrySet().stream())
            .map(header -> Map.entry(AsciiString.of(header.getKey()), AsciiString.of(header.getValue())))
            .toList();

    /** For an answer that does not pass through WebFlux. */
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
