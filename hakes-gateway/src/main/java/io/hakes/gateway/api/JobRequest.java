package io.hakes.gateway.api;

import static java.util.Objects.requireNonNullElse;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Settings;
import io.hakes.gateway.job.Job;
import io.hakes.gateway.json.PointId;
import io.hakes.gateway.json.VectorJson;
import io.hakes.gateway.maintain.BuildOptions;
import io.hakes.gateway.maintain.JobLauncher;
import io.hakes.gateway.maintain.JobQueries;
import io.hakes.index.learn.TrainOptions;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** The request body that starts a job. Each type of job accepts its own options, and refuses those of the others. */
record JobRequest(
        Job.@Nullable Type type,
        @Nullable Long reducedDimension,
        @Nullable Long partitions,
        @Nullable ShardingRequest sharding,
        @Nullable Boolean train,
        @Nullable Long samples,
        @Nullable Long epochs,
        @Nullable List<@Nullable VectorJson> queries,
        @Nullable PointId tenant,
        @Nullable List<@Nullable String> retiredNodes) {

    private static final String REASON = "asked for through the API";
    private static final int MAX_SAMPLES = 1_000_000;

    Mono<Job> start(JobLauncher jobLauncher, CollectionState collection) {
        return switch (RequestChecks.required("type", type)) {
            case BUILD -> {
                allowOnly("reducedDimension", "partitions", "sharding", "train");
                yield jobLauncher.build(collection, buildOptions(collection), REASON);
            }
            case TRAIN -> {
                allowOnly("samples", "epochs", "queries");
                yield jobLauncher.train(collection, trainOptions(), queries(collection.settings(), true), REASON);
            }
            case TUNE -> {
                allowOnly("queries");
                yield jobLauncher.tune(collection, queries(collection.settings(), false), REASON);
            }
            case ERASE -> {
                allowOnly("tenant", "retiredNodes");
                if (tenant != null && !collection.settings().multiTenant()) {
                    throw RequestChecks.invalid("tenant is given, but the collection was not created as multiTenant");
                }
                yield jobLauncher.erase(
                        collection,
                        tenant == null ? null : tenant.text(),
                        retiredNodes == null ? List.of() : RequestChecks.list("retiredNodes", retiredNodes),
                        REASON);
            }
            case CHECKPOINT -> {
                allowOnly();
                yield jobLauncher.checkpoint(collection, REASON);
            }
        };
    }

    private BuildOptions buildOptions(CollectionState collection) {
        return new BuildOptions(
                RequestChecks.optionallyBetween(
                        "reducedDimension",
                        reducedDimension,
                        1,
                        collection.settings().dimension()),
                RequestChecks.optionallyBetween("partitions", partitions, 1, CollectionRequests.MAX_PARTITIONS),
                sharding == null
                        ? null
                        : sharding.withDefaults(collection.active().sharding()),
                // Train by default if the current index is tuned, so that a measured recall is not replaced by a guess.
                requireNonNullElse(
                        train,
                        collection.active().index() instanceof BuiltIndex index
                                && index.tuned().isPresent()));
    }

    private TrainOptions trainOptions() {
        TrainOptions options = TrainOptions.defaults();
        if (samples != null) {
            options = options.withSamples(
                    RequestChecks.between("samples", samples, TrainOptions.MIN_SAMPLES, MAX_SAMPLES));
        }
        if (epochs != null) {
            options = options.withEpochs(RequestChecks.between("epochs", epochs, 1, 1000));
        }
        return options;
    }

    private @Nullable JobQueries queries(Settings settings, boolean toTrainOn) {
        if (queries == null) {
            return null;
        }
        List<VectorJson> given = RequestChecks.list("queries", queries);
        if (given.size() < TrainOptions.MIN_SAMPLES) {
            throw RequestChecks.invalid(
                    "queries has " + given.size() + " entries; a job needs at least " + TrainOptions.MIN_SAMPLES);
        }
        return JobQueries.given(
                IntStream.range(0, given.size())
                        .mapToObj(i -> RequestChecks.vector(
                                "queries[" + i + "]: ", given.get(i).values(), settings))
                        .toList(),
                toTrainOn);
    }

    private void allowOnly(String... allowed) {
        Map<String, @Nullable Object> options = new TreeMap<>();
        options.put("reducedDimension", reducedDimension);
        options.put("partitions", partitions);
        options.put("sharding", sharding);
        options.put("train", train);
        options.put("samples", samples);
        options.put("epochs", epochs);
        options.put("queries", queries);
        options.put("tenant", tenant);
        options.put("retiredNodes", retiredNodes);
        options.forEach((name, value) -> {
            if (value != null && !List.of(allowed).contains(name)) {
                throw RequestChecks.invalid(
                        name + " is not an option of a " + String.valueOf(type).toLowerCase(Locale.ROOT) + " job");
            }
        });
    }
}
