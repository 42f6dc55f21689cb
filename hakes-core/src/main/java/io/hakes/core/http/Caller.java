package io.hakes.core.http;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/**
 * Whom the {@link AccessPolicy} has let in. It travels in the request's Reactor context.
 *
 * @param name for the audit log; never a secret
 * @param grant what it may do
 * @param rate null if it has no such limit
 * @param isToken whether an issuer vouches for it, and not a key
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
     * A key with any limit could make itself one without. A token's expiry is no limit on its holder, who gets the
     * next.
     */
    public boolean managesKeys() {
        return grant.access() == Access.ADMIN
                && !grant.isConfined()
                && rate == null
                && (isToken || grant.expiresAt() == null);
    }

    /** Throws unless a collection, which is given by its own name, is within the limits. */
    public void requireCovered(String collection, String askedAs) {
        if (!grant.covers(collection)) {
            throw outside(askedAs);
        }
    }

    /** Returns the refusal of a name. It is the same whatever the name stands for, and if it stands for nothing. */
    public HakesException outside(String askedAs) {
        return refuse("'" + askedAs + "' is outside the limits of this key");
    }

    /** Logs a refusal, and returns it to be thrown. */
    public HakesException refuse(String reason) {
        AuditLog.refused(this, reason);
        return ErrorCode.FORBIDDEN.because(reason);
    }

    /** Counts a request that does the work of so many more against the rate. */
    public void charge(int requests) {
        if (rate != null) {
            rate.charge(requests);
        }
    }
}
