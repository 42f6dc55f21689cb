package io.hakes.gateway.api;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.Sharding;
import io.hakes.gateway.job.Job;
import io.hakes.gateway.read.CollectionReader;
import io.hakes.gateway.recall.Measurement;
import io.hakes.index.Metric;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A collection in a response. {@code count} and {@code size} are null while its workers are unavailable. */
record CollectionView(
        String name,
        int dimension,
        Metric metric,
        @Nullable Long count,
        double targetRecall,
        Sharding sharding,
        IndexView index,
        @Nullable Integer activeParameters,
        @Nullable Measurement measuredRecall,
        String id,
        List<String> jobIds,
        @Nullable SizeView size,
        @Nullable Integer ttlSeconds,
        @Nullable TextIndexView text,
        @Nullable String embedder,
        boolean multiTenant) {

    enum TextState {
        BUILDING,
        READY
    }

    record TextIndexView(String language, TextState state) {}

    record SizeView(long tombstones, long filterBytes, long refineBytes) {}

    enum IndexState {
        EXACT,
        BUILDING,
        READY
    }

    /** The dimension and the partitions are those of the built index or, before there is one, those of the settings. */
    record IndexView(
            IndexState state,
            @Nullable Integer reducedDimension,
            @Nullable Integer partitions,
            long buildThreshold,
            boolean autoMaintain,
            boolean tuned) {}

    static CollectionView of(
            CollectionState state,
            @Nullable Long count,
            CollectionReader.@Nullable Footprint size,
            @Nullable Measurement recall,
            List<Job> jobs) {
        Settings settings = state.settings();
        BuiltIndex built = state.active().index();
        List<Job> own = jobs.stream()
                .filter(job -> job.collectionId().equals(state.id()))
                .toList();
        boolean building = own.stream()
                .anyMatch(job -> job.type() == Job.Type.BUILD && !job.status().isOver());
        IndexView index = new IndexView(
                building ? IndexState.BUILDING : built == null ? IndexState.EXACT : IndexState.READY,
                built == null ? settings.reducedDimension() : Integer.valueOf(built.reducedDimension()),
                built == null ? settings.partitions() : Integer.valueOf(built.partitions()),
                settings.buildThreshold(),
                settings.autoMaintain(),
                built != null && built.tuned().isPresent());
        return new CollectionView(
                state.name(),
                settings.dimension(),
                settings.metric(),
                count,
                settings.targetRecall(),
                state.active().sharding(),
                index,
                built == null ? null : built.activeVersion(),
                recall,
                state.id(),
                own.stream().map(Job::id).toList(),
                size == null ? null : new SizeView(size.tombstones(), size.filterBytes(), size.refineBytes()),
                settings.timeToLive().seconds(),
                settings.language() instanceof String language
                        ? new TextIndexView(language, state.awaitsTextIndex() ? TextState.BUILDING : TextState.READY)
                        : null,
                settings.embedder(),
                settings.multiTenant());
    }

    /** Returns the view for a tenant's key. It omits everything that depends on how many points other tenants have. */
    static CollectionView forTenant(CollectionState state, @Nullable Long count) {
        Settings settings = state.settings();
        CollectionView whole = of(state, count, null, null, List.of());
        IndexView index = new IndexView(
                IndexState.READY,
                settings.reducedDimension(),
                settings.partitions(),
                settings.buildThreshold(),
                settings.autoMaintain(),
                true);
        return new CollectionView(
                whole.name,
                whole.dimension,
                whole.metric,
                count,
                whole.targetRecall,
                whole.sharding,
                index,
                null,
                null,
                whole.id,
                List.of(),
                null,
                whole.ttlSeconds,
                whole.text,
                whole.embedder,
                true);
    }
}
