package io.hakes.core.http;

import static java.util.Objects.requireNonNull;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import reactor.core.publisher.Mono;

/** Decides whether a request may go on. Every request of every role is put to it, and nothing else lets one in. */
public final class AccessPolicy {
    private static final String BEARER = "Bearer ";

    private final EnvironmentKeys keys;
    private final WebPageGuard webPages;

    /** Null on a worker. */
    private final @Nullable KeyAuthority authority;

    private final boolean open;

    /** Gives the first value of a request's header. */
    @FunctionalInterface
    public interface Headers {
        @Nullable
        String first(String name);
    }

    /** {@code anyHost} if a server without keys is meant to be reached by other names than those of loopback. */
    AccessPolicy(EnvironmentKeys keys, @Nullable KeyAuthority authority, boolean anyHost) {
        this.keys = keys;
        this.authority = authority;
        webPages = new WebPageGuard(anyHost);
        open = keys.isEmpty() && (authority == null || !authority.acceptsTokens());
    }

    /** Tells whether the server asks for no key. */
    public boolean isOpen() {
        return open;
    }

    /**
     * Runs a request with its {@link Caller} in the context, or fails with the reason why it is refused.
     *
     * @param line its method and its path, for the audit log
     */
    public Mono<Void> admit(
            RoutePermissions.Need need, Headers headers, Supplier<String> line, Supplier<Mono<Void>> request) {
        if (open) {
            HakesException refusal = need.permission() == Permission.MANAGE_KEYS
                    ? ErrorCode.FORBIDDEN.because(
                            "managing keys needs a server that has one; start it with HAKES_API_KEY")
                    : webPages.refusal(headers);
            return refusal == null ? runAs(Caller.ANONYMOUS, request) : refuse(null, line, refusal);
        }
        if (need.permission() == Permission.NONE) {
            return request.get();
        }
        String authorization = headers.first(HttpHeaders.AUTHORIZATION);
        if (authorization == null || !authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
            return refuse(null, line, unidentified());
        }
        String secret = authorization.substring(BEARER.length()).strip();
        String hash = EnvironmentKeys.hash(secret);
        EnvironmentKey key = keys.identify(hash).orElse(null);
        if (key == EnvironmentKey.CLUSTER
                && (need.permission() == Permission.CLUSTER || need.permission() == Permission.METRICS)) {
            return request.get();
        }
        if (key != null) {
            return key == EnvironmentKey.CLUSTER
                    ? refuse(key.caller(), line, forbidden())
                    : authorize(key.caller(), need, line, request);
        }
        return (authority == null ? Mono.<Caller>empty() : authority.identify(secret, hash))
                .switchIfEmpty(Mono.error(AccessPolicy::unidentified))
                .onErrorResume(ErrorCode.UNAUTHORIZED::matches, error -> refuse(null, line, error))
                .flatMap(caller -> authorize(caller, need, line, request));
    }

    private Mono<Void> authorize(
            Caller caller, RoutePermissions.Need need, Supplier<String> line, Supplier<Mono<Void>> request) {
        Grant grant = caller.grant();
        if (grant.hasExpired()) {
            return refuse(caller, line, ErrorCode.UNAUTHORIZED.because("this key expired at " + grant.expiresAt()));
        }
        if (caller.rate() instanceof RateLimit rate && !rate.tryAcquire()) {
            String reason = "this key is limited to " + grant.requestsPerSecond() + " requests a second";
            AuditLog.throttled(caller, reason);
            return Mono.error(ErrorCode.OVERLOADED.because(reason));
        }
        if (need.permission() == Permission.CLUSTER || !need.permission().isHeldBy(caller)) {
            return refuse(caller, line, forbidden());
        }
        if (grant.collections() == null || !(need.name() instanceof String name)) {
            return runAs(caller, request);
        }
        // An alias that leads within the limits does not make its own name free to be taken.
        boolean mayUseName = need.permission() != Permission.CREATE_COLLECTION || grant.covers(name);
        return (mayUseName ? requireNonNull(authority).leadsWithin(name, grant) : Mono.just(false))
                .flatMap(within -> within ? runAs(caller, request) : Mono.error(caller.outside(name)));
    }

    private static Mono<Void> runAs(Caller caller, Supplier<Mono<Void>> request) {
        return Mono.defer(request).contextWrite(context -> context.put(Caller.class, caller));
    }

    private static <T> Mono<T> refuse(@Nullable Caller caller, Supplier<String> line, Throwable reason) {
        AuditLog.refused(caller, line.get() + ": " + reason.getMessage());
        return Mono.error(reason);
    }

    private static HakesException unidentified() {
        return ErrorCode.UNAUTHORIZED.because("send a valid key, as Authorization: Bearer KEY");
    }

    private static HakesException forbidden() {
        return ErrorCode.FORBIDDEN.because("this key does not allow this call");
    }
}
