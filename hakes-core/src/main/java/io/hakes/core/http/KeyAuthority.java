package io.hakes.core.http;

import reactor.core.publisher.Mono;

/** What a gateway adds to the {@link AccessPolicy}: the callers that no variable names, and the meaning of aliases. */
public interface KeyAuthority {

    /** What a key that was made through the API starts with. */
    String PREFIX = "hakes_";

    /** Tells whether tokens are accepted, so that the server is closed to strangers even without a key. */
    boolean acceptsTokens();

    /**
     * Emits the holder of a key or a token, or nothing if it is neither. It may fail with the reason.
     *
     * @param hash the secret's {@link EnvironmentKeys#hash}
     */
    Mono<Caller> identify(String secret, String hash);

    /** Emits whether a name, or the collection that it leads to if it is an alias, is within a grant. */
    Mono<Boolean> leadsWithin(String name, Grant grant);
}
