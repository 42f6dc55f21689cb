package io.hakes.core.http;

import com.fasterxml.jackson.annotation.JsonIgnore;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.util.PatternMatchUtils;

/**
 * What a key or a token allows. A null component means that there is no such limit. Stored as JSON.
 *
 * @param access how much it may do
 * @param collections the names of the only collections that it may use, in which {@code *} stands for any text
 * @param tenant the only tenant that it may use
 * @param expiresAt when it stops working
 * @param requestsPerSecond its rate limit on each gateway
 */
public record Grant(
        Access access,
        @Nullable List<String> collections,
        @Nullable String tenant,
        @Nullable Instant expiresAt,
        @Nullable Integer requestsPerSecond) {

    public static Grant unlimited(Access access) {
        return new Grant(access, null, null, null, null);
    }

    /** Tells whether a collection's own name is within the limit on collections. */
    public boolean covers(String collection) {
        return collections == null
                || collections.stream().anyMatch(pattern -> PatternMatchUtils.simpleMatch(pattern, collection));
    }

    /** Tells whether it is limited to some collections or to a tenant. */
    @JsonIgnore
    public boolean isConfined() {
        return collections != null || tenant != null;
    }

    public boolean hasExpired() {
        return expiresAt != null && System.currentTimeMillis() >= expiresAt.toEpochMilli();
    }
}
