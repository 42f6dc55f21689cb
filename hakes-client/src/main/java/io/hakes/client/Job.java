package io.hakes.client;

import com.fasterxml.jackson.annotation.JsonEnumDefaultValue;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Background work on a collection, as it stood when it was read. {@code progress} goes from 0 to 1. */
public record Job(
        String id,
        String type,
        String collection,
        State state,
        double progress,
        @Nullable String phase,
        @Nullable Map<String, Object> result,
        @Nullable String error,
        String reason,
        Instant createdAt,
        @Nullable Instant finishedAt) {

    /** Where a job is in its life. */
    public enum State {
        QUEUED,
        RUNNING,
        SUCCEEDED,
        FAILED,
        CANCELLED,
        /** One that is newer than this client. {@link Job#isOver} still tells whether the job has ended. */
        @JsonEnumDefaultValue
        UNKNOWN
    }

    public boolean isOver() {
        return switch (state) {
            case QUEUED, RUNNING -> false;
            case SUCCEEDED, FAILED, CANCELLED -> true;
            case UNKNOWN -> finishedAt != null;
        };
    }
}
