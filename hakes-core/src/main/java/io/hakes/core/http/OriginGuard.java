package io.hakes.core.http;

import io.hakes.core.error.ErrorCode;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.regex.Pattern;
import org.springframework.http.HttpHeaders;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/**
 * Keeps web pages away from a server that has no key. A browser names a foreign page in {@code Origin}; and a page that
 * has pointed its own name at 127.0.0.1, to pass as the same origin, still has that name in {@code Host}.
 *
 * @param anyHost whether the server is meant to be reached by other names than those of loopback
 */
record OriginGuard(boolean anyHost) implements WebFilter {
    private static final Pattern PORT = Pattern.compile(":[0-9]*$");

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        HttpHeaders headers = exchange.getRequest().getHeaders();
        String host = headers.getFirst(HttpHeaders.HOST);
        String origin = headers.getFirst(HttpHeaders.ORIGIN);
        if (!anyHost && host != null && !isLoopback(PORT.matcher(host).replaceFirst(""))) {
            return refuse(exchange, "answers only to localhost and loopback addresses in the Host header");
        }
        if (origin != null && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(host)) {
            return refuse(exchange, "takes no requests from web pages of another Origin");
        }
        return chain.filter(exchange);
    }

    /** Never looks a name up, since the caller controls what it resolves to. */
    private static boolean isLoopback(String host) {
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
        return host.equalsIgnoreCase("localhost") || (literal != null && literal.isLoopbackAddress());
    }

    private static Mono<Void> refuse(ServerWebExchange exchange, String rule) {
        return Problem.send(exchange, ErrorCode.FORBIDDEN.because("a server without a key " + rule));
    }
}
