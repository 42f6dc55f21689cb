package io.hakes.core.worker;

import io.hakes.core.member.ReplicaStatus;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/**
 * Publishes a worker's gauges for each replica: lag, points, tombstones and memory. A replica's gauges are removed when
 * an update leaves it out.
 */
final class ReplicaMeters {
    private final Map<MultiGauge, ToLongFunction<ReplicaStatus>> gauges;

    private volatile Map<Tags, ReplicaStatus> latest = Map.of();

    ReplicaMeters(MeterRegistry meters) {
        gauges = Map.of(
                gauge(meters, "lag", "Writes that the replica has yet to apply"), ReplicaStatus::lag,
                gauge(meters, "points", "Live points"), status -> status.size().points(),
                gauge(meters, "tombstones", "Dead rows that await compaction"),
                        status -> status.size().tombstones(),
                gauge(meters, "memory.bytes", "Memory in use, mapped files included"),
                        status -> status.size().bytes());
    }

    /**
     * Updates the gauges. {@code names} maps a collection's id to its name; one without a name is skipped. For one
     * thread.
     */
    void update(List<ReplicaStatus> replicas, Function<String, Optional<String>> names) {
        Map<Tags, ReplicaStatus> now = new HashMap<>();
        for (ReplicaStatus replica : replicas) {
            names.apply(replica.collection())
                    .ifPresent(name -> now.put(
                            Tags.of(
                                    "collection",
                                    name,
                                    "stage",
                                    replica.stream().role().label(),
                                    "number",
                                    String.valueOf(replica.stream().number())),
                            replica));
        }
        boolean sameSeries = now.keySet().equals(latest.keySet());
        latest = now;
        if (!sameSeries) {
            gauges.forEach((gauge, value) -> gauge.register(now.keySet().stream()
                    .<MultiGauge.Row<?>>map(tags -> MultiGauge.Row.of(
                            tags,
                            () -> latest.get(tags) instanceof ReplicaStatus status ? value.applyAsLong(status) : 0))
                    .toList()));
        }
    }

    private static MultiGauge gauge(MeterRegistry meters, String name, String description) {
        return MultiGauge.builder("hakes.replica." + name)
                .description(description)
                .register(meters);
    }
}
