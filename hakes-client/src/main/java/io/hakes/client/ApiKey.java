package io.hakes.client;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An API key that was made at run time. A limit that is null does not apply. {@code key} is the secret, which only
 * {@link HakesClient#createKey} returns, and which {@link #toString} leaves out.
 */
public record ApiKey(
        String id,
        String name,
        Access access,
        @Nullable List<String> collections,
        @Nullable String tenant,
        @Nullable Instant expiresAt,
        @Nullable Integer requestsPerSecond,
        Instant createdAt,
        @Nullable String key) {

    @Override
    public String toString() {
        return "ApiKey[id=" + id + ", name=" + name + ", access=" + access + ", collections=" + collections
                + ", tenant=" + tenant + ", expiresAt=" + expiresAt + ", requestsPerSecond=" + requestsPerSecond
                + ", createdAt=" + createdAt + "]";
    }
}
