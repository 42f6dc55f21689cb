package io.hakes.gateway.api;

import static java.util.Objects.requireNonNullElse;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.Sharding;
import io.hakes.core.collection.TimeToLive;
import io.hakes.core.text.Languages;
import io.hakes.gateway.json.RemovableLong;
import io.hakes.gateway.json.UserText;
import io.hakes.index.Metric;
import io.hakes.index.refine.Vectors;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The request bodies that create and change a collection, with their validation. */
final class CollectionRequests {
    static final int MAX_PARTITIONS = 1 << 16;

    private CollectionRequests() {}

    record Create(
            @Nullable Long dimension,
            @Nullable Metric metric,
            @Nullable Double targetRecall,
            @Nullable ShardingRequest sharding,
            @Nullable IndexOptions index,
            @Nullable Long ttlSeconds,
            @Nullable TextOptions text,
            @Nullable String embedder,
            @Nullable Boolean multiTenant) {

        /** With an embedder, the defaults have its model and its dimension. */
        Settings settings(Settings defaults) {
            if (embedder != null && dimension != null && dimension != defaults.dimension()) {
                throw RequestChecks.invalid("dimension is " + dimension + ", but the vectors of embedder '" + embedder
                        + "' have " + defaults.dimension() + "; leave it out");
            }
            return over(defaults);
        }

        Sharding sharding(Sharding defaults) {
            return sharding == null ? defaults : sharding.withDefaults(defaults);
        }

        /** Describes how an existing collection differs from a field that this request gives, if it does. */
        Optional<String> conflictWith(CollectionState state) {
            Settings has = state.settings();
            if (embedder != null && !embedder.equals(has.embedder())) {
                return Optional.of(
                        has.embedder() == null ? "it has no embedder" : "its embedder is '" + has.embedder() + "'");
            }
            Settings asked = over(has);
            Sharding shape = state.active().sharding();
            if (asked.dimension() != has.dimension() || asked.metric() != has.metric()) {
                return Optional.of("it has dimension " + has.dimension() + " and metric "
                        + has.metric().name().toLowerCase(Locale.ROOT));
            }
            if (asked.multiTenant() != has.multiTenant()) {
                return Optional.of(has.multiTenant() ? "it is multiTenant" : "it is not multiTenant");
            }
            if (asked.targetRecall() != has.targetRecall()) {
                return Optional.of("its targetRecall is " + has.targetRecall());
            }
            if (!asked.timeToLive().equals(has.timeToLive())) {
                return Optional.of("its ttlSeconds is " + has.timeToLive().seconds());
            }
            if (!Objects.equals(asked.language(), has.language())) {
                return Optional.of("its text index differs, and PATCH changes it");
            }
            if (!asked.equals(has)) {
                return Optional.of("its index options differ, and GET shows them");
            }
            return sharding(shape).equals(shape)
                    ? Optional.empty()
                    : Optional.of("its sharding differs, and GET shows it");
        }

        private Settings over(Settings defaults) {
            int length = embedder != null && dimension == null
                    ? defaults.dimension()
                    : RequestChecks.between(
                            "dimension", RequestChecks.required("dimension", dimension), 1, Vectors.MAX_DIMENSION);
            IndexOptions options = requireNonNullElse(index, new IndexOptions(null, null, null, null));
            Integer reduced =
                    RequestChecks.optionallyBetween("index.reducedDimension", options.reducedDimension, 1, length);
            Integer partitions =
                    RequestChecks.optionallyBetween("index.partitions", options.partitions, 1, MAX_PARTITIONS);
            return new Settings(
                    length,
                    embedder != null && metric == null ? defaults.metric() : RequestChecks.required("metric", metric),
                    targetRecall == null ? defaults.targetRecall() : RequestChecks.recall("targetRecall", targetRecall),
                    reduced != null ? reduced : defaults.reducedDimension(),
                    partitions != null ? partitions : defaults.partitions(),
                    options.buildThreshold == null
                            ? defaults.buildThreshold()
                            : RequestChecks.between(
                                    "index.buildThreshold", options.buildThreshold, 1, Integer.MAX_VALUE),
                    requireNonNullElse(options.autoMaintain, defaults.autoMaintain()),
                    ttlSeconds == null ? defaults.timeToLive() : timeToLive(defaults, ttlSeconds),
                    text == null ? defaults.language() : text.check(),
                    defaults.embedding(),
                    requireNonNullElse(multiTenant, defaults.multiTenant()));
        }
    }

    record IndexOptions(
            @Nullable Long reducedDimension,
            @Nullable Long partitions,
            @Nullable Long buildThreshold,
            @Nullable Boolean autoMaintain) {}

    record Patch(
            @Nullable Double targetRecall,
            @Nullable IndexPatch index,
            @Nullable RemovableLong ttlSeconds,
            @Nullable TextOptions text) {
        Settings applyTo(Settings settings) {
            return settings.with(
                    targetRecall == null ? settings.targetRecall() : RequestChecks.recall("targetRecall", targetRecall),
                    index == null
                            ? settings.autoMaintain()
                            : requireNonNullElse(index.autoMaintain, settings.autoMaintain()),
                    ttlSeconds == null ? settings.timeToLive() : timeToLive(settings, ttlSeconds.value()),
                    text == null ? settings.language() : text.check());
        }
    }

    record TextOptions(@Nullable String language) {

        String check() {
            if (language != null && !Languages.names().contains(language)) {
                throw RequestChecks.invalid("text.language is '" + UserText.shorten(language) + "'; it must be one of "
                        + String.join(", ", Languages.names()));
            }
            return requireNonNullElse(language, Languages.DEFAULT);
        }
    }

    record IndexPatch(@Nullable Boolean autoMaintain) {}

    private static TimeToLive timeToLive(Settings before, @Nullable Long seconds) {
        return before.timeToLive()
                .changedTo(
                        RequestChecks.optionallyBetween("ttlSeconds", seconds, 1, Integer.MAX_VALUE),
                        System.currentTimeMillis());
    }
}
