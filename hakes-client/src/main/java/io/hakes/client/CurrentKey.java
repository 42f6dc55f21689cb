package io.hakes.client;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the client's own key or token may do. A limit that is null does not apply. */
public record CurrentKey(
        String name,
        Access access,
        @Nullable List<String> collections,
        @Nullable String tenant,
        @Nullable Instant expiresAt,
        @Nullable Integer requestsPerSecond,
        boolean managesKeys) {}
