package io.hakes.core.http;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/**
 * The identity and the rights of a request that the {@link AccessPolicy} has admitted. It travels in the request's
 * Reactor context.
 *
 * @param name for the audit log; never a secret
 * @param grant what it may do
 * @param rate its rate limit, or null if it has none
 * @param isToken whether it presented an issuer's token instead of a key
 */
public record Caller(String name, Grant grant, @Nullable RateLimit rate, boolean isToken) {

    /** Anyone, on a server that has no key. */
    public static final Caller ANONYMOUS = new Caller("anonymous", Grant.unlimited(Access.ADMIN), null, false);

    /** Runs part of a request with its caller. Outside a request this fails. */
    public static <T> Mono<T> with(Function<Caller, Mono<T>> work) {
        return Mono.deferContextual(request -> work.apply(request.get(Caller.class)));
    }

    /** Returns the caller of a request, or null for the server's own work. */
    public static @Nullable Caller in(ContextView context) {
        return context.getOrDefault(Caller.class, null);
    }

    /**
     * Tells whether it may manage keys. That needs an admin grant with no limits, since a limited key could otherwise
     * create an unlimited one. A token's expiry does not count as a limit, because its holder can get a new token.
     */
    public boolean managesKeys() {
        return grant.access() == Access.ADMIN
                && !grant.isConfined()
                && rate == null
                && (isToken || grant.expiresAt() == null);
    }

    /**
     * Throws unless the grant covers a collection's own name. The error names only {@code askedAs}, which may be an
     * alias.
     */
    public void requireCovered(String collection, String askedAs) {
        if (!grant.covers(collection)) {
            throw refuseName(askedAs);
        }
    }

    /**
     * Logs and returns the refusal of a name that is outside the grant. It does not reveal whether the name exists, or
     * what it refers to. For that reason a grant that has both limits is told of both, whichever applied.
     */
    public HakesException refuseName(String askedAs) {
        String limits = grant.tenant() == null
                ? "some collections"
                : "a tenant's points in " + (grant.collections() == null ? "" : "some ") + "multiTenant collections";
        return refuse("'" + askedAs + "' is outside the limits of this key: it is limited to " + limits);
    }

    /** Logs a refusal, and returns it to be thrown. */
    public HakesException refuse(String reason) {
        AuditLog.refused(this, reason);
        return ErrorCode.FORBIDDEN.because(reason);
    }

    /** Charges the rate limit for additional requests, when one request does the work of several. */
    public void charge(int requests) {
        if (rate != null) {
            rate.charge(requests);
        }
    }
}
