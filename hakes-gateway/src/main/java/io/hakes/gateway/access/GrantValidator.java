package io.hakes.gateway.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.hakes.core.http.Access;
import io.hakes.core.http.Grant;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Validates the permissions in a request for a key, or in a token's claim, and turns them into a {@link Grant}. */
public final class GrantValidator {

    private static final Pattern COLLECTIONS = Pattern.compile("[A-Za-z0-9_.*-]{1,128}");
    private static final int MOST_PATTERNS = 256;
    private static final int MOST_WILDCARDS = 4;
    private static final int MOST_TENANT_BYTES = 512;
    private static final int HIGHEST_RATE = 1_000_000;

    private GrantValidator() {}

    /** Throws an IllegalArgumentException that names the field at fault. */
    public static Grant check(
            @Nullable Access access,
            @Nullable List<?> collections,
            @Nullable String tenant,
            @Nullable Instant expiresAt,
            @Nullable Long rate) {
        require(access != null, "access is required; it is read, write or admin");
        require(
                tenant == null
                        || (!tenant.isEmpty()
                                && tenant.getBytes(UTF_8).length <= MOST_TENANT_BYTES
                                && UTF_8.newEncoder().canEncode(tenant)),
                "tenant must have 1 to " + MOST_TENANT_BYTES + " bytes of UTF-8");
        require(
                rate == null || (rate >= 1 && rate <= HIGHEST_RATE),
                "requestsPerSecond must be from 1 to " + HIGHEST_RATE);
        return new Grant(
                requireNonNull(access),
                collections == null ? null : patterns(collections),
                tenant,
                expiresAt,
                rate == null ? null : rate.intValue());
    }

    private static List<String> patterns(List<?> given) {
        require(
                !given.isEmpty() && given.size() <= MOST_PATTERNS,
                "collections must have 1 to " + MOST_PATTERNS + " names; leave it out to allow all");
        for (int i = 0; i < given.size(); i++) {
            require(
                    given.get(i) instanceof String pattern
                            && COLLECTIONS.matcher(pattern).matches()
                            && pattern.chars().filter(each -> each == '*').count() <= MOST_WILDCARDS,
                    "collections[" + i + "] must be the name of a collection, in which up to " + MOST_WILDCARDS
                            + " '*' stand for any text");
        }
        return given.stream().map(String.class::cast).toList();
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new IllegalArgumentException(otherwise);
        }
    }
}
