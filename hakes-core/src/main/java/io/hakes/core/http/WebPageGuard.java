package io.hakes.core.http;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/**
 * Keeps web pages away from a server that has no key. A browser names a foreign page in {@code Origin}; and a page that
 * has pointed its own name at 127.0.0.1, to pass as the same origin, still has that name in {@code Host}.
 *
 * @param anyHost whether the server is meant to be reached by other names than those of loopback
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
        if (headers.first(HttpHeaders.ORIGIN) instanceof String origin && !isOwn(origin, headers)) {
            return ErrorCode.FORBIDDEN.because(
                    "a server without a key takes no requests from web pages of another Origin;"
                            + " if this is its own page behind a proxy, have that pass the Host header on");
        }
        return null;
    }

    /**
     * A reverse proxy may have replaced {@code Host}. Then the browser's own verdict counts, which no page can set, and
     * which it gives only over TLS or to loopback, where no page can borrow the name. {@code X-Forwarded-Host} has no
     * such guarantee, so it counts only where {@code Host} may be any name too.
     */
    private boolean isOwn(String origin, AccessPolicy.Headers headers) {
        String authority = SCHEME.matcher(origin).replaceFirst("");
        return authority.equalsIgnoreCase(headers.first(HttpHeaders.HOST))
                || "same-origin".equals(headers.first("Sec-Fetch-Site"))
                || (anyHost && authority.equalsIgnoreCase(headers.first("X-Forwarded-Host")));
    }

    /** Never looks a name up, since the caller controls what it resolves to. */
    private static boolean isLoopback(String host) {
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
        return host.equalsIgnoreCase("localhost") || (literal != null && literal.isLoopbackAddress());
    }
}
