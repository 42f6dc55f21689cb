package io.hakes.core.http;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/**
 * Stops web pages in a user's browser from calling a server that has no key. A cross-origin request is recognised by
 * its {@code Origin} header. A DNS rebinding attack, in which a page points its own name at 127.0.0.1 to count as the
 * same origin, is recognised by that name in the {@code Host} header.
 *
 * @param anyHost whether the server may be reached by host names other than those of loopback
 */
record WebPageGuard(boolean anyHost) {
    private static final Pattern PORT = Pattern.compile(":[0-9]*$");
    private static final Pattern SCHEME = Pattern.compile("^https?://");

    /** Returns why a request is refused, or null if it is allowed. */
    @Nullable
    HakesException refusal(AccessPolicy.Headers headers) {
        String host = headers.first(HttpHeaders.HOST);
        if (!anyHost && host != null && !isLoopback(PORT.matcher(host).replaceFirst(""))) {
            return ErrorCode.FORBIDDEN.because(
                    "a server without a key answers only to localhost and loopback addresses in the Host header;"
                            + " set HAKES_API_KEY, or pass --insecure if a proxy checks who is calling");
        }
        if (headers.first(HttpHeaders.ORIGIN) instanceof String origin && !isSameOrigin(origin, headers)) {
            return ErrorCode.FORBIDDEN.because(
                    "a server without a key takes no requests from web pages of another Origin;"
                            + " if this is its own page behind a proxy, have that pass the Host header on");
        }
        return null;
    }

    /**
     * Tells whether a request comes from one of this server's own pages. A reverse proxy may have replaced
     * {@code Host}, so {@code Sec-Fetch-Site} is accepted too. No page can set that header, and browsers send it only
     * over TLS or to loopback, where DNS rebinding does not work. {@code X-Forwarded-Host} has no such guarantee, so it
     * counts only if any {@code Host} is allowed anyway.
     */
    private boolean isSameOrigin(String origin, AccessPolicy.Headers headers) {
        String authority = SCHEME.matcher(origin).replaceFirst("");
        return authority.equalsIgnoreCase(headers.first(HttpHeaders.HOST))
                || "same-origin".equals(headers.first("Sec-Fetch-Site"))
                || (anyHost && authority.equalsIgnoreCase(headers.first("X-Forwarded-Host")));
    }

    /** Never resolves a name, since an attacker controls what it resolves to. */
    private static boolean isLoopback(String host) {
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
        return host.equalsIgnoreCase("localhost") || (literal != null && literal.isLoopbackAddress());
    }
}
