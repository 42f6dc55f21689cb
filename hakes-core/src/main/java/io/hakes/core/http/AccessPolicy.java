package io.hakes.core.http;

import static java.util.Objects.requireNonNull;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import reactor.core.publisher.Mono;

/**
 * Authenticates each HTTP request and decides whether it is allowed. Every request to every role passes through it, and
 * there is no other way in. A process has one instance, which is safe on any thread.
 */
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

    /** {@code anyHost} allows a server without keys to be reached by host names other than those of loopback. */
    AccessPolicy(EnvironmentKeys keys, @Nullable KeyAuthority authority, boolean anyHost) {
        this.keys = keys;
        this.authority = authority;
        webPages = new WebPageGuard(anyHost);
        open = keys.isEmpty() && (authority == null || !authority.acceptsTokens());
    }

    /** Tells whether the server requires no key or token. */
    public boolean isOpen() {
        return open;
    }

    /**
     * Runs a request with its {@link Caller} in the context, or fails with the reason why it is refused.
     *
     * @param requestLine supplies the request's method and path, for the audit log
     */
    public Mono<Void> admit(
            RoutePermissions.Requirement requirement,
            Headers headers,
            Supplier<String> requestLine,
            Supplier<Mono<Void>> request) {
        if (open) {
            HakesException refusal = requirement.permission() == Permission.MANAGE_KEYS
                    ? ErrorCode.FORBIDDEN.because(
                            "managing keys needs a server that has one; start it with HAKES_API_KEY")
                    : webPages.refusal(headers);
            return refusal == null ? runAs(Caller.ANONYMOUS, request) : refuse(null, requestLine, refusal);
        }
        if (requirement.permission() == Permission.NONE) {
            return request.get();
        }
        String authorization = headers.first(HttpHeaders.AUTHORIZATION);
        if (authorization == null || !authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
            return refuse(null, requestLine, unidentified());
        }
        String secret = authorization.substring(BEARER.length()).strip();
        String hash = EnvironmentKeys.hash(secret);
        EnvironmentKey key = keys.identify(hash).orElse(null);
        if (key == EnvironmentKey.CLUSTER
                && (requirement.permission() == Permission.CLUSTER || requirement.permission() == Permission.METRICS)) {
            return request.get();
        }
        if (key != null) {
            return key == EnvironmentKey.CLUSTER
                    ? refuse(key.caller(), requestLine, forbidden("it is the cluster key"))
                    : authorize(key.caller(), requirement, requestLine, request);
        }
        return (authority == null ? Mono.<Caller>empty() : authority.identify(secret, hash))
                .switchIfEmpty(Mono.error(AccessPolicy::unidentified))
                .onErrorResume(ErrorCode.UNAUTHORIZED::matches, error -> refuse(null, requestLine, error))
                .flatMap(caller -> authorize(caller, requirement, requestLine, request));
    }

    private Mono<Void> authorize(
            Caller caller,
            RoutePermissions.Requirement requirement,
            Supplier<String> requestLine,
            Supplier<Mono<Void>> request) {
        Grant grant = caller.grant();
        if (grant.hasExpired()) {
            return refuse(
                    caller, requestLine, ErrorCode.UNAUTHORIZED.because("this key expired at " + grant.expiresAt()));
        }
        if (caller.rate() instanceof RateLimit rate && !rate.tryAcquire()) {
            String reason = "this key is limited to " + grant.requestsPerSecond() + " requests a second";
            AuditLog.throttled(caller, reason);
            return Mono.error(ErrorCode.OVERLOADED.because(reason));
        }
        if (requirement.permission().deniedBy(caller) instanceof String limit) {
            return refuse(caller, requestLine, forbidden(limit));
        }
        if (grant.collections() == null || !(requirement.name() instanceof String name)) {
            return runAs(caller, request);
        }
        // Creating or dropping needs a grant for the name itself, even if it is an alias of a permitted collection.
        boolean mayUseName = requirement.permission() != Permission.CREATE_COLLECTION || grant.covers(name);
        return (mayUseName ? requireNonNull(authority).resolvesWithin(name, grant) : Mono.just(false))
                .flatMap(within -> within ? runAs(caller, request) : Mono.error(caller.refuseName(name)));
    }

    private static Mono<Void> runAs(Caller caller, Supplier<Mono<Void>> request) {
        Mono<Void> running = Mono.defer(request).contextWrite(context -> context.put(Caller.class, caller));
        return caller.grant().isConfined() ? running.onErrorMap(AddressRedaction::redactFailure) : running;
    }

    private static <T> Mono<T> refuse(@Nullable Caller caller, Supplier<String> requestLine, Throwable reason) {
        AuditLog.refused(caller, requestLine.get() + ": " + reason.getMessage());
        return Mono.error(reason);
    }

    private static HakesException unidentified() {
        return ErrorCode.UNAUTHORIZED.because("send a valid key, as Authorization: Bearer KEY");
    }

    private static HakesException forbidden(String limit) {
        return ErrorCode.FORBIDDEN.because("this key does not allow this call: " + limit);
    }
}
