package io.hakes.gateway.embed;

import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Turns texts into vectors with one model. Its methods may be called on an event loop, and do not block. */
public sealed interface Embedder extends AutoCloseable permits LocalEmbedder, RemoteEmbedder {

    /** Some models are trained with one prefix on queries, and another on documents. */
    enum Purpose {
        QUERY,
        DOCUMENT
    }

    String name();

    String model();

    /** Returns the length of its vectors, or null while that is unknown. */
    @Nullable
    Integer dimension();

    /** Emits the length of its vectors, for which it may have to embed a text. */
    Mono<Integer> findDimension();

    /**
     * Emits a vector of this dimension for each text, in their order, or fails as a whole.
     *
     * @param subject given the index of a refused text, returns the prefix of the error message
     */
    Mono<List<float[]>> embed(List<String> texts, Purpose purpose, int dimension, IntFunction<String> subject);

    @Override
    void close();

    /** Returns the first characters of a text, without splitting a surrogate pair. */
    static String truncate(String text, int characters) {
        return text.length() <= characters || text.codePointCount(0, text.length()) <= characters
                ? text
                : text.substring(0, text.offsetByCodePoints(0, characters));
    }
}
