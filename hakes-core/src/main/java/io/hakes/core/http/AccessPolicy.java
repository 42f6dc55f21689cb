package io.hakes.core.http;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/** Decides whether a request may go on. Every request of every role is put to it, and nothing else lets one in. */
public final class AccessPolicy {
    private static final String BEARER = "Bearer ";
    private static final Pattern PORT = Pattern.compile(":[0-9]*$");

    private final Keys keys;
    private final boolean anyHost;

    /** Gives the first value of a request's header. */
    @FunctionalInterface
    public interface Headers {
        @Nullable
        String first(String name);
    }

    /** {@code anyHost} if a server without keys is meant to be reached by other names than those of loopback. */
    AccessPolicy(Keys keys, boolean anyHost) {
        this.keys = keys;
        this.anyHost = anyHost;
    }

    /** Returns why a request is refused, or null if it is allowed. */
    public @Nullable HakesException refusal(Permission needed, Headers headers) {
        if (keys.isEmpty()) {
            return refusalOfWebPages(headers.first(HttpHeaders.HOST), headers.first(HttpHeaders.ORIGIN));
        }
        if (needed == Permission.NONE) {
            return null;
        }
        String authorization = headers.first(HttpHeaders.AUTHORIZATION);
        Optional<Key> key = authorization != null && authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())
                ? keys.identify(authorization.substring(BEARER.length()).strip())
                : Optional.empty();
        if (key.isEmpty()) {
            return ErrorCode.UNAUTHORIZED.because("send a valid key, as Authorization: Bearer KEY");
        }
        return needed.isHeldBy(key.get()) ? null : ErrorCode.FORBIDDEN.because("this key does not allow this call");
    }

    /**
     * Keeps web pages away from a server that has no key. A browser names a foreign page in {@code Origin}; and a page
     * that has pointed its own name at 127.0.0.1, to pass as the same origin, still has that name in {@code Host}.
     */
    private @Nullable HakesException refusalOfWebPages(@Nullable String host, @Nullable String origin) {
        if (!anyHost && host != null && !isLoopback(PORT.matcher(host).replaceFirst(""))) {
            return ErrorCode.FORBIDDEN.because(
                    "a server without a key answers only to localhost and loopback addresses in the Host header");
        }
        if (origin != null && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(host)) {
            return ErrorCode.FORBIDDEN.because(
                    "a server without a key takes no requests from web pages of another Origin");
        }
        return null;
    }

    /** Never looks a name up, since the caller controls what it resolves to. */
    private static boolean isLoopback(String host) {
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
        return host.equalsIgnoreCase("localhost") || (literal != null && literal.isLoopbackAddress());
    }
}
