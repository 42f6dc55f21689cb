package io.hakes.client;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.List;

/** An API key to create. Whatever is left out is not limited. */
public final class KeySpec {
    final Body body;

    private KeySpec(Body body) {
        this.body = body;
    }

    /** Starts a key. Its name is what the server's log shows. */
    public static KeySpec of(String name, Access access) {
        return new KeySpec(Body.EMPTY.with("name", name).with("access", Json.name(access)));
    }

    /** Limits the key to these collections. A name that ends in {@code *} stands for all that start like it. */
    public KeySpec collections(String... names) {
        return new KeySpec(body.with("collections", List.of(names)));
    }

    /** Limits the key to one tenant's points, which its calls then need not name. */
    public KeySpec tenant(String tenant) {
        return new KeySpec(body.with("tenant", requireNonNull(tenant, "tenant")));
    }

    public KeySpec expiresAt(Instant time) {
        return new KeySpec(body.with("expiresAt", requireNonNull(time, "time")));
    }

    /** Sets the rate past which the key's calls are refused as {@code overloaded}. */
    public KeySpec requestsPerSecond(int rate) {
        return new KeySpec(body.with("requestsPerSecond", rate));
    }
}
