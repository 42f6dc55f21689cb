package io.hakes.gateway.json;

import io.hakes.gateway.route.LimitProperties;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;

/**
 * Counts the memory and the filter values of one request body as it is parsed, and fails when they exceed the limits. A
 * few bytes of JSON can take many times as much heap. Each parse has its own instance.
 */
final class ParseMemoryLimit {
    /** Enough for each value to be in a clause of its own, as in {@code {"$or": [{"a": {"$in": [1]}}]}}. */
    private static final int CONTAINERS_PER_VALUE = 4;

    final LimitProperties limits;
    private long storedBytes;
    private long filterValues;
    private long filterContainers;

    private ParseMemoryLimit(LimitProperties limits) {
        this.limits = limits;
    }

    /** Returns the instance for the body being parsed. The mapper holds the limits as a default attribute. */
    static ParseMemoryLimit of(DeserializationContext context) {
        if (context.getAttribute(ParseMemoryLimit.class) instanceof ParseMemoryLimit known) {
            return known;
        }
        ParseMemoryLimit fresh = new ParseMemoryLimit((LimitProperties) context.getAttribute(LimitProperties.class));
        context.setAttribute(ParseMemoryLimit.class, fresh);
        return fresh;
    }

    void countBytes(JsonParser parser, long bytes) {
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
