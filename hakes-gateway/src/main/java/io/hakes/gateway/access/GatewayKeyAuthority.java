package io.hakes.gateway.access;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.http.Caller;
import io.hakes.core.http.Grant;
import io.hakes.core.http.KeyAuthority;
import io.hakes.gateway.route.CollectionRouter;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.security.oauth2.jwt.ReactiveJwtDecoder;
import reactor.core.publisher.Mono;

/**
 * The gateway's {@link KeyAuthority}. For the access policy, it identifies the caller behind an issued key or a token,
 * and resolves aliases.
 */
public final class GatewayKeyAuthority implements KeyAuthority {

    private final IssuedKeys keys;
    private final CollectionRouter router;
    private final @Nullable Tokens tokens;

    /** Spring Boot makes a decoder if its resource server's properties are set. */
    public GatewayKeyAuthority(IssuedKeys keys, CollectionRouter router, ObjectProvider<ReactiveJwtDecoder> decoder) {
        this.keys = keys;
        this.router = router;
        tokens = decoder.getIfAvailable() instanceof ReactiveJwtDecoder configured ? new Tokens(configured) : null;
    }

    @Override
    public boolean acceptsTokens() {
        return tokens != null;
    }

    @Override
    public Mono<Caller> identify(String secret, String hash) {
        if (secret.startsWith(PREFIX)) {
            return keys.identify(hash);
        }
        return tokens == null ? Mono.empty() : tokens.identify(secret, hash);
    }

    /**
     * The cached catalog is enough to admit a request, because {@link CollectionRouter} checks the grant again against
     * the collection that the name finally resolves to.
     */
    @Override
    public Mono<Boolean> resolvesWithin(String name, Grant grant) {
        Function<Catalog, Boolean> within =
                catalog -> grant.covers(catalog.aliases().getOrDefault(name, name));
        return router.cachedCatalog().map(within).orElse(false)
                ? Mono.just(true)
                : router.catalog().map(within);
    }
}
