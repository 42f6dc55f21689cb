package io.hakes.gateway.recall;

import io.hakes.core.catalog.Registry;
import io.hakes.core.catalog.RegistryEntry;
import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.collection.CollectionState;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Stores each collection's recall measurements in the registry, where all gateways share them. Older measurements are
 * progressively thinned out.
 */
public final class RecallHistory {
    private static final int KEPT = 200;

    private final Registry registry;

    /**
     * The JSON value in the registry: the measurements, oldest first, and as {@code regime} the last one's conditions.
     */
    record Series(List<Measurement> measurements, @Nullable RecallConditions regime) {
        Series with(Measurement latest, RecallConditions now) {
            boolean thin = measurements.size() >= KEPT;
            Stream<Measurement> earlier = IntStream.range(0, measurements.size())
                    .filter(i -> !thin || i % 2 == 0 || i >= KEPT / 2)
                    .mapToObj(measurements::get);
            return new Series(Stream.concat(earlier, Stream.of(latest)).toList(), now);
        }
    }

    public RecallHistory(ClusterServices services) {
        registry = services.registry();
    }

    public Mono<List<Measurement>> of(String collection) {
        return entry(collection).read().map(Series::measurements);
    }

    /** Emits the last measurement, unless the {@link RecallConditions} have changed since. */
    public Mono<Measurement> current(CollectionState state) {
        return entry(state.id())
                .read()
                .filter(series -> series.regime() instanceof RecallConditions conditions && conditions.holdsFor(state))
                .map(series -> series.measurements().getLast());
    }

    public Mono<Void> drop(String collection) {
        return registry.delete(name(collection));
    }

    Mono<?> add(String collection, Measurement measurement, RecallConditions conditions) {
        return entry(collection).update(series -> series.with(measurement, conditions));
    }

    private RegistryEntry<Series> entry(String collection) {
        return new RegistryEntry<>(registry, name(collection), Series.class, new Series(List.of(), null));
    }

    private static String name(String collection) {
        return "recall-" + collection;
    }
}
