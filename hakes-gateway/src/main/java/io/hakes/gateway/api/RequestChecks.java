package io.hakes.gateway.api;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.Settings;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.gateway.json.MetadataFilterJson;
import io.hakes.gateway.json.UserText;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.index.metadata.DateTimes;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.refine.Vectors;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The validation that several requests share. A check takes the path of the field, for its error message. */
final class RequestChecks {

    static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_.-]{0,127}");

    private final LimitProperties limits;

    RequestChecks(LimitProperties limits) {
        this.limits = limits;
    }

    LimitProperties limits() {
        return limits;
    }

    static HakesException invalid(String detail) {
        return ErrorCode.INVALID_REQUEST.because(detail);
    }

    static String name(String name) {
        if (!NAME.matcher(name).matches()) {
            throw invalid("'" + UserText.shorten(name)
                    + "' is not a valid name: use 1 to 128 of the letters a-z and A-Z, digits,"
                    + " '_', '.' and '-', starting with a letter or a digit");
        }
        return name;
    }

    static <T> T required(String path, @Nullable T value) {
        if (value == null) {
            throw invalid(path + " is required");
        }
        return value;
    }

    /** Requires a list that is present and holds no null. Its length was checked during parsing. */
    static <T> List<T> list(String path, @Nullable List<@Nullable T> values) {
        List<@Nullable T> given = required(path, values);
        return IntStream.range(0, given.size())
                .<T>mapToObj(i -> {
                    if (given.get(i) instanceof T value) {
                        return value;
                    }
                    throw invalid(path + "[" + i + "] is null");
                })
                .toList();
    }

    static int between(String path, long value, int least, int most) {
        if (value < least || value > most) {
            throw (value > most ? ErrorCode.LIMIT_EXCEEDED : ErrorCode.INVALID_REQUEST)
                    .because(path + " is " + value + "; it must be from " + least + " to " + most);
        }
        return (int) value;
    }

    static @Nullable Integer optionallyBetween(String path, @Nullable Long value, int least, int most) {
        return value == null ? null : between(path, value, least, most);
    }

    static double recall(String path, double value) {
        if (!(value > 0 && value <= 1)) {
            throw invalid(path + " is " + value + "; it must be above 0 and at most 1");
        }
        return value;
    }

    static double share(String path, double value) {
        if (!(value >= 0 && value <= 1)) {
            throw invalid(path + " is " + value + "; it must be from 0 to 1");
        }
        return value + 0.0; // The sum turns -0.0 into 0.0.
    }

    static Instant time(String path, String text) {
        if (DateTimes.parse(text) instanceof Instant time) {
            return time;
        }
        throw invalid(path + " is '" + UserText.shorten(text)
                + "'; it must be an RFC 3339 date-time with seconds and an offset, such as 2030-01-31T12:00:00Z");
    }

    /** Validates a vector. {@code prefix} is put before the error message, which starts with the word "vector". */
    static float[] vector(String prefix, float[] vector, Settings settings) {
        try {
            Vectors.check(vector, settings.dimension(), settings.metric());
            return vector;
        } catch (IllegalArgumentException e) {
            throw invalid(prefix + e.getMessage());
        }
    }

    /** Runs one of the index library's parsers, whose error messages are suitable for users. */
    static <T> T parsed(String prefix, Supplier<T> parser) {
        try {
            return parser.get();
        } catch (IllegalArgumentException e) {
            throw invalid(prefix + e.getMessage());
        }
    }

    /** Parses the metadata filter of a read. Returns null if it is absent or matches every point. */
    @Nullable
    MetadataFilter filter(String prefix, @Nullable MetadataFilterJson json) {
        MetadataFilter filter =
                json == null ? null : parsed(prefix, () -> MetadataFilter.parse(json.fields(), limits.filterDepth()));
        return filter == null || filter.isTriviallyTrue() ? null : filter;
    }

    /** Parses the metadata filter of a write. One with no condition is refused, as it would affect every point. */
    MetadataFilter writeFilter(String field, MetadataFilterJson json, String otherwise) {
        MetadataFilter filter;
        try {
            filter = MetadataFilter.parse(json.fields(), limits.filterDepth());
        } catch (IllegalArgumentException e) {
            throw invalid(field + requireNonNull(e.getMessage()).substring("filter".length()));
        }
        if (filter.isTriviallyTrue()) {
            throw invalid(field + " has no condition, so it would " + otherwise);
        }
        return filter;
    }

    /** Returns a metadata key or a dotted path. */
    static String key(String path, @Nullable String key) {
        String given = required(path, key);
        return parsed(path + ": ", () -> MetadataFilter.checkKey(given));
    }

    static void size(String what, long bytes, long limit) {
        if (bytes > limit) {
            throw ErrorCode.LIMIT_EXCEEDED.because(what + " has " + bytes + " bytes; the limit is " + limit);
        }
    }
}
