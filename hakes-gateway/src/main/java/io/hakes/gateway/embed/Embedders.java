package io.hakes.gateway.embed;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.Settings;
import io.hakes.core.error.ErrorCode;
import java.util.List;
import java.util.function.IntFunction;
import reactor.core.publisher.Mono;

/** The embedders that the operator has set up on this gateway. */
public final class Embedders {

    /** Emits a vector for each text. {@code subject} starts the message about a text that is refused. */
    public Mono<List<float[]>> embedQueries(Settings settings, List<String> texts, IntFunction<String> subject) {
        return Mono.error(ErrorCode.UNAVAILABLE.because("this gateway has no embedder '"
                + requireNonNull(settings.embedding()).embedder() + "'"));
    }
}
