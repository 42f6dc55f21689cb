package io.hakes.gateway.embed;

import io.hakes.index.refine.Vectors;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Parses and fully validates the responses of an OpenAI-compatible endpoint, and redacts the key from its errors. */
final class ReplyParser {
    private static final JsonMapper JSON = new JsonMapper();
    private static final int MAX_MESSAGE = 300;

    /** A word that has this many consecutive characters of the key is taken for an echo of it. */
    private static final int KEY_FRAGMENT = 4;

    private ReplyParser() {}

    /**
     * Returns the vectors in the order of their {@code index}, if there is exactly one for each text.
     *
     * @param dimension the length that they must have, or null for any
     */
    static List<float[]> vectors(byte[] body, int texts, @Nullable Integer dimension) {
        JsonNode data = parse(body).path("data");
        if (!data.isArray()) {
            throw malformed("it is not complete JSON with a list named data");
        }
        if (data.size() != texts) {
            throw malformed("it has " + data.size() + " vectors for " + texts + " texts");
        }
        float[][] vectors = new float[texts][];
        for (JsonNode item : data) {
            int index = item.path("index").isInt() ? item.path("index").intValue() : -1;
            if (index < 0 || index >= texts || vectors[index] != null) {
                throw malformed("an index is missing, repeated or out of range");
            }
            vectors[index] = vector(item.path("embedding"), dimension);
        }
        return List.of(vectors);
    }

    /** Returns a colon and the provider's own error message, or an empty string if it gave none. */
    static String explanation(byte[] body, String key) {
        JsonNode reply = parse(body);
        // OpenAI's field for the message comes first, and then those that other servers use.
        return Stream.of("/error/message", "/error", "/message", "/detail")
                .map(reply::at)
                .filter(JsonNode::isString)
                .findFirst()
                .map(message -> ": " + redact(message.asString(), key))
                .orElse("");
    }

    /** Shortens a provider's text to one line, and hides each word with a part of the key, which providers may echo. */
    static String redact(String message, String key) {
        String line = Stream.of(Embedder.truncate(message, 4 * MAX_MESSAGE).split("[\\s\\p{Cntrl}]+"))
                .map(word -> sharesFragment(word, key) ? "[hidden]" : word)
                .collect(Collectors.joining(" "));
        return Embedder.truncate(line, MAX_MESSAGE);
    }

    private static boolean sharesFragment(String word, String key) {
        int length = Math.min(KEY_FRAGMENT, key.length());
        return length > 0
                && IntStream.rangeClosed(0, word.length() - length)
                        .anyMatch(start -> key.contains(word.substring(start, start + length)));
    }

    private static float[] vector(JsonNode numbers, @Nullable Integer dimension) {
        if (!numbers.isArray() || numbers.isEmpty() || numbers.size() > Vectors.MAX_DIMENSION) {
            throw malformed("an embedding is not a list of 1 to " + Vectors.MAX_DIMENSION + " numbers");
        }
        if (dimension != null && numbers.size() != dimension) {
            throw malformed("a vector has " + numbers.size() + " dimensions, not " + dimension);
        }
        float[] vector = new float[numbers.size()];
        boolean allZero = true;
        for (int i = 0; i < vector.length; i++) {
            vector[i] = numbers.get(i).isNumber() ? numbers.get(i).numberValue().floatValue() : Float.NaN;
            if (!Float.isFinite(vector[i])) {
                throw malformed("a vector has something other than a finite number");
            }
            allZero &= vector[i] == 0;
        }
        if (allZero) {
            throw malformed("a vector is all zeros");
        }
        return vector;
    }

    /** The parser's own message is dropped, since it quotes the reply. */
    private static JsonNode parse(byte[] body) {
        try {
            return JSON.readTree(body);
        } catch (JacksonException e) {
            return JSON.missingNode();
        }
    }

    private static CallFailure malformed(String reason) {
        return new CallFailure(CallFailure.Kind.FINAL, "gave a malformed reply: " + reason);
    }
}
