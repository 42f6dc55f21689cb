package io.hakes.gateway.access;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.http.Access;
import io.hakes.core.http.Caller;
import io.hakes.core.http.Grant;
import io.hakes.core.http.RateLimit;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.security.oauth2.jwt.BadJwtException;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.ReactiveJwtDecoder;
import reactor.core.publisher.Mono;

/**
 * Verifies JSON Web Tokens from the operator's issuer, and turns them into callers. A token's permissions are in its
 * claim {@code hakes}. Verifying a signature costs a good part of a search, so verified tokens are cached. Thread-safe.
 */
final class Tokens {

    private static final String CLAIM = "hakes";
    private static final List<String> FIELDS = List.of("access", "collections", "tenant", "requestsPerSecond");

    /** A token may still work for this long after the decoder has learned that its signing key was withdrawn. */
    private static final Duration CACHE_TIME = Duration.ofMinutes(1);

    private static final int CACHE_SIZE = 20_000;

    private final ReactiveJwtDecoder decoder;

    private final Cache<String, Caller> verified = Caffeine.newBuilder()
            .maximumSize(CACHE_SIZE)
            .expireAfterWrite(CACHE_TIME)
            .build();

    /** The tokens of one holder share a rate limit. Otherwise a new token would reset it. */
    private final Cache<Holder, RateLimit> rates = Caffeine.newBuilder()
            .maximumSize(CACHE_SIZE)
            .expireAfterAccess(CACHE_TIME.multipliedBy(10))
            .build();

    private record Holder(String subject, @Nullable String tenant, int requestsPerSecond) {}

    Tokens(ReactiveJwtDecoder decoder) {
        this.decoder = decoder;
    }

    /** Emits nothing for a text that does not have the three parts of a signed token. */
    Mono<Caller> identify(String token, String hash) {
        if (verified.getIfPresent(hash) instanceof Caller known) {
            return Mono.just(known);
        }
        if (token.chars().filter(each -> each == '.').count() != 2) {
            return Mono.empty();
        }
        return Mono.defer(() -> decoder.decode(token))
                .onErrorMap(error -> error instanceof BadJwtException
                        ? ErrorCode.UNAUTHORIZED.because("the token is not valid: " + error.getMessage())
                        : ErrorCode.UNAVAILABLE.because(
                                "the token cannot be checked, since its issuer's keys cannot be fetched", error))
                .map(this::caller)
                .doOnNext(caller -> verified.put(hash, caller));
    }

    private Caller caller(Jwt token) {
        String subject = requireNonNullElse(token.getSubject(), "");
        Grant grant;
        try {
            grant = grant(token.getClaims().get(CLAIM), token.getExpiresAt());
        } catch (IllegalArgumentException e) {
            throw new Caller("token of " + subject, Grant.unlimited(Access.READ), null, true)
                    .refuse("the token's claim '" + CLAIM + "' allows nothing: " + e.getMessage());
        }
        RateLimit rate = grant.requestsPerSecond() instanceof Integer limit
                ? rates.get(new Holder(subject, grant.tenant(), limit), _ -> new RateLimit(limit))
                : null;
        return new Caller("token of " + subject, grant, rate, true);
    }

    /** A field that is misspelt, null or of the wrong type is refused, since ignoring it would remove a restriction. */
    private static Grant grant(@Nullable Object claim, @Nullable Instant expiresAt) {
        if (!(claim instanceof Map<?, ?> fields)
                || !FIELDS.containsAll(
                        fields.keySet().stream().map(String::valueOf).toList())) {
            throw new IllegalArgumentException("it must be an object with fields among " + String.join(", ", FIELDS));
        }
        Access access = Stream.of(Access.values())
                .filter(level -> level.name().toLowerCase(Locale.ROOT).equals(fields.get("access")))
                .findFirst()
                .orElse(null);
        return GrantValidator.check(
                access,
                field(fields, "collections", List.class, "a list"),
                field(fields, "tenant", String.class, "a string"),
                expiresAt,
                field(fields, "requestsPerSecond", Long.class, "an integer"));
    }

    private static <T> @Nullable T field(Map<?, ?> fields, String name, Class<T> type, String expected) {
        if (fields.containsKey(name) && !type.isInstance(fields.get(name))) {
            throw new IllegalArgumentException(name + " must be " + expected);
        }
        return type.cast(fields.get(name));
    }
}
