package io.hakes.gateway.backup;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.Sharding;
import io.hakes.core.collection.StoredJson;
import io.hakes.core.text.Languages;
import io.hakes.index.CorruptFileException;
import io.hakes.index.backup.SectionReader;
import io.hakes.index.refine.Vectors;
import io.hakes.index.tune.RecallCurve;
import java.time.Instant;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;

/**
 * The first section of a backup, which describes the collection. It is stored as JSON.
 *
 * @param name the collection's name at the time
 * @param createdAt when the backup began
 * @param sequence the last write that it holds
 * @param points how many points follow
 * @param settings the collection's settings
 * @param sharding the collection's sharding at the time
 * @param index its parameter versions with their recall curves; null if it had no index
 * @param partitionSizes about how many points each partition had, so that a restore can balance the shards before it
 *     has read the points
 */
record BackupManifest(
        String name,
        Instant createdAt,
        long sequence,
        long points,
        Settings settings,
        Sharding sharding,
        @Nullable BuiltIndex index,
        int[] partitionSizes) {

    /** Parses and validates. Checksums detect damage, but not the mistakes of another program that wrote the backup. */
    static BackupManifest parse(byte[] json) throws CorruptFileException {
        BackupManifest manifest;
        try {
            manifest = StoredJson.read(json, BackupManifest.class);
        } catch (JacksonException _) {
            throw SectionReader.corrupt("its manifest is not the JSON that it should be");
        }
        if (manifest == null || !manifest.isValid()) {
            throw SectionReader.corrupt("its manifest lacks a field, or has one out of range");
        }
        return manifest;
    }

    private boolean isValid() {
        return settings != null
                && isValid(settings)
                && sharding != null
                && sharding.policy() != null
                && (index == null || isValid(index));
    }

    private static boolean isValid(Settings settings) {
        return settings.metric() != null
                && settings.dimension() >= 1
                && settings.dimension() <= Vectors.MAX_DIMENSION
                && settings.targetRecall() > 0
                && settings.targetRecall() <= 1
                && settings.buildThreshold() >= 1
                && (settings.language() == null || Languages.names().contains(settings.language()))
                && Stream.of(
                                settings.reducedDimension(),
                                settings.partitions(),
                                settings.timeToLive().seconds())
                        .allMatch(n -> n == null || n >= 1);
    }

    private boolean isValid(BuiltIndex built) {
        return partitionSizes != null
                && partitionSizes.length == built.partitions()
                && Arrays.stream(partitionSizes).allMatch(size -> size >= 0)
                && built.versions() != null
                && built.versions().stream()
                        .allMatch(version -> version != null
                                && version.version() > 0
                                && version.createdAt() != null
                                && (version.tuned() == null
                                        || isValid(version.tuned().curve())))
                && built.version(built.activeVersion()).isPresent();
    }

    private static boolean isValid(@Nullable RecallCurve curve) {
        try {
            return curve != null && curve.holdsTogether();
        } catch (RuntimeException _) {
            return false;
        }
    }
}
