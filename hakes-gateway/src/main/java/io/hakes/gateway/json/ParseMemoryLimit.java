package io.hakes.gateway.json;

import io.hakes.gateway.route.LimitProperties;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;

/** What one body may still grow into as it is parsed. A few bytes of JSON can stand for many times as many of heap. */
final class ParseMemoryLimit {
    /** Enough for each value to stand alone, as in {@code {"$or": [{"a": {"$in": [1]}}]}}. */
    private static final int CONTAINERS_PER_VALUE = 4;

    final LimitProperties limits;
    private long storedBytes;
    private long filterValues;
    private long filterContainers;

    private ParseMemoryLimit(LimitProperties limits) {
        this.limits = limits;
    }

    /** Returns the allowance of the body being read. The mapper holds the limits as a default attribute. */
    static ParseMemoryLimit of(DeserializationContext context) {
        if (context.getAttribute(ParseMemoryLimit.class) instanceof ParseMemoryLimit known) {
            return known;
        }
        ParseMemoryLimit fresh = new ParseMemoryLimit((LimitProperties) context.getAttribute(LimitProperties.class));
        context.setAttribute(ParseMemoryLimit.class, fresh);
        return fresh;
    }

    void store(JsonParser parser, long bytes) {
        storedBytes += bytes;
        if (storedBytes > limits.decodedBody()) {
            throw InvalidValueException.pastLimit(
                    parser,
                    "takes the body past " + limits.decodedBody()
                            + " bytes once decoded, which is the limit for this server's heap; send smaller batches");
        }
    }

    /** Counts the value that the parser is at, or the object or list that it opens. */
    void countFilterPart(JsonParser parser) {
        if (!parser.currentToken().isStructStart()) {
            if (++filterValues > limits.filterValues()) {
                throw InvalidValueException.pastLimit(
                        parser, "takes the request past the limit of " + limits.filterValues() + " filter values");
            }
        } else if (++filterContainers > (long) CONTAINERS_PER_VALUE * limits.filterValues()) {
            throw InvalidValueException.pastLimit(
                    parser,
                    "has more than " + CONTAINERS_PER_VALUE + " objects and lists for each of the "
                            + limits.filterValues() + " filter values that a request may have");
        }
    }
}
