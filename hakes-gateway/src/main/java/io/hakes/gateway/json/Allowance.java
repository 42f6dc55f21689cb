package io.hakes.gateway.json;

import io.hakes.gateway.route.Limits;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;

/** What one body may still grow into as it is parsed. A few bytes of JSON can stand for many times as many of heap. */
final class Allowance {
    /** Enough for each value to stand alone, as in {@code {"$or": [{"a": {"$in": [1]}}]}}. */
    private static final int CONTAINERS_PER_VALUE = 4;

    final Limits limits;
    private long storedBytes;
    private long filterValues;
    private long filterContainers;

    private Allowance(Limits limits) {
        this.limits = limits;
    }

    /** Returns the allowance of the body being read. The mapper holds the limits as a default attribute. */
    static Allowance of(DeserializationContext context) {
        if (context.getAttribute(Allowance.class) instanceof Allowance known) {
            return known;
        }
        Allowance fresh = new Allowance((Limits) context.getAttribute(Limits.class));
        context.setAttribute(Allowance.class, fresh);
        return fresh;
    }

    void store(JsonParser parser, long bytes) {
        storedBytes += bytes;
        if (storedBytes > limits.decodedBody()) {
            throw BadValue.pastLimit(
                    parser,
                    "takes the body past " + limits.decodedBody()
                            + " bytes once decoded, which is the limit for this server's heap; send smaller batches");
        }
    }

    /** Counts the value that the parser is at, or the object or list that it opens. */
    void countFilterPart(JsonParser parser) {
        if (!parser.currentToken().isStructStart()) {
            if (++filterValues > limits.filterValues()) {
                throw BadValue.pastLimit(
                        parser, "takes the request past the limit of " + limits.filterValues() + " filter values");
            }
        } else if (++filterContainers > (long) CONTAINERS_PER_VALUE * limits.filterValues()) {
            throw BadValue.pastLimit(
                    parser,
                    "has more than " + CONTAINERS_PER_VALUE + " objects and lists for each of the "
                            + limits.filterValues() + " filter values that a request may have");
        }
    }
}
