package io.hakes.gateway.api;

import static java.util.Objects.requireNonNullElse;

import io.hakes.gateway.json.PointId;
import io.hakes.gateway.route.Consistency;
import io.hakes.gateway.route.ReadOptions;
import org.jspecify.annotations.Nullable;

/** The fields that the body of every read request has: the tenant and the consistency options. */
interface ReadRequest {

    @Nullable
    PointId tenant();

    @Nullable
    Consistency consistency();

    @Nullable
    Long minSequence();

    default ReadOptions options(boolean allowPartial) {
        long sequence = requireNonNullElse(minSequence(), 0L);
        if (sequence < 0) {
            throw RequestChecks.invalid("minSequence is " + sequence + "; it cannot be negative");
        }
        return new ReadOptions(requireNonNullElse(consistency(), Consistency.SESSION), sequence, allowPartial);
    }
}
