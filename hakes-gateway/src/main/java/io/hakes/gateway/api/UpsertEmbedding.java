package io.hakes.gateway.api;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Settings;
import io.hakes.core.error.ErrorCode;
import io.hakes.gateway.admission.AdmissionControl;
import io.hakes.gateway.embed.Embedders;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.gateway.write.IncomingPoint;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Computes the vectors of those points in one upsert that have a document but no vector, with the collection's
 * embedder. An instance belongs to one request, and keeps the vectors across the retries of the write, so that the
 * texts are embedded once. The attempts run one after another, so it needs no lock.
 */
final class UpsertEmbedding {
    /** The placeholder for a vector that has yet to be embedded. No real vector is empty. */
    static final float[] PENDING = new float[0];

    private final Embedders embedders;
    private final LimitProperties limits;

    /** The id of the collection that the vectors were made for. An alias may be switched between two attempts. */
    private @Nullable String collection;

    private List<float[]> vectors = List.of();

    UpsertEmbedding(Embedders embedders, LimitProperties limits) {
        this.embedders = embedders;
        this.limits = limits;
    }

    /**
     * Calls {@code write} with the points, each with its vector. If it has to embed first, it fails with STALE instead,
     * so that the router retries with a head and a time from after the embedding.
     */
    <T> Mono<T> complete(
            CollectionState state, List<IncomingPoint> points, Function<List<IncomingPoint>, Mono<T>> write) {
        int[] pending = IntStream.range(0, points.size())
                .filter(i -> points.get(i).vector().length == 0)
                .toArray();
        if (pending.length == 0) {
            return write.apply(points);
        }
        if (!state.id().equals(collection)) {
            return embed(state.settings(), points, pending).flatMap(made -> {
                vectors = made;
                collection = state.id();
                return Mono.error(ErrorCode.STALE.because("the collection changed while the texts were embedded"));
            });
        }
        List<IncomingPoint> whole = new ArrayList<>(points);
        for (int i = 0; i < pending.length; i++) {
            whole.set(pending[i], points.get(pending[i]).withVector(vectors.get(i)));
        }
        return write.apply(whole);
    }

    /** A few bytes of text become kilobytes of vector, so the memory is reserved before the embedder is called. */
    private Mono<List<float[]>> embed(Settings settings, List<IncomingPoint> points, int[] pending) {
        long vectorBytes = (long) settings.dimension() * Float.BYTES;
        if (points.size() * vectorBytes > limits.decodedBody()) {
            throw ErrorCode.LIMIT_EXCEEDED.because("the vectors of " + points.size() + " points would take more than "
                    + limits.decodedBody() + " bytes, which is the limit for this server's heap; send smaller batches");
        }
        List<String> texts = IntStream.of(pending)
                .mapToObj(i -> requireNonNull(points.get(i).document()))
                .toList();
        return AdmissionControl.reserve(pending.length * vectorBytes)
                .then(embedders.embedDocuments(
                        settings,
                        texts,
                        i -> PointRequests.prefix(
                                pending[i], points.get(pending[i]).id())));
    }
}
