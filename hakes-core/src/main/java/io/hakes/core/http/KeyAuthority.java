package io.hakes.core.http;

import reactor.core.publisher.Mono;

/**
 * The part of access control that only a gateway has, and supplies to the {@link AccessPolicy}: it identifies stored
 * keys and tokens, and resolves aliases.
 */
public interface KeyAuthority {

    /** The prefix of every key that is created through the API. */
    String PREFIX = "hakes_";

    /** Tells whether tokens are accepted. If so, requests must authenticate even when no key is configured. */
    boolean acceptsTokens();

    /**
     * Emits the caller for a key or a token, or nothing if the secret is neither. It may also fail with the reason for
     * a refusal.
     *
     * @param hash the secret's {@link EnvironmentKeys#hash}
     */
    Mono<Caller> identify(String secret, String hash);

    /** Emits whether a grant covers a name or, if that is an alias, the collection that it refers to. */
    Mono<Boolean> resolvesWithin(String name, Grant grant);
}
