package io.hakes.gateway.api;

import io.hakes.core.stage.Include;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parts of a point that a request's {@code include} field can ask for. */
enum Part {
    METADATA,
    DOCUMENT,
    VECTOR;

    static final Include WITHOUT_VECTOR = new Include(true, true, false);

    static Include include(String path, @Nullable List<@Nullable Part> parts, Include otherwise) {
        if (parts == null) {
            return otherwise;
        }
        List<Part> named = RequestChecks.list(path, parts);
        return new Include(named.contains(METADATA), named.contains(DOCUMENT), named.contains(VECTOR));
    }
}
