package io.hakes.gateway.backup;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.ParameterVersion;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import io.hakes.core.collection.StoredJson;
import io.hakes.core.collection.TimeToLive;
import io.hakes.core.collection.TuningResult;
import io.hakes.core.error.HakesException;
import io.hakes.core.stage.StoredPoint;
import io.hakes.index.CorruptFileException;
import io.hakes.index.Metric;
import io.hakes.index.fault.Fuzz;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.segment.Lifetime;
import io.hakes.index.tune.RecallCurve;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What another program may have written into a backup, under checksums that hold. */
class SectionsTest {
    private static final Settings SETTINGS =
            new Settings(2, Metric.COSINE, 0.95, 2, 2, 1000, true, TimeToLive.NONE, null, null, false);

    @Test
    void anyManifestCanBeSearchedByOrIsRefused() {
        RecallCurve curve = new RecallCurve(
                new int[] {10},
                new double[] {0.9, 0.99},
                new int[] {1, 20, -1, 5, 2, 40, 3, 9},
                new RecallCurve.Rules(1, new float[] {0.1f, 0.2f}, new float[] {0.04f, 0.06f}, new int[] {50, 90}));
        BuiltIndex index = BuiltIndex.create(2, 2, 3, 4)
                .with(new ParameterVersion(
                        1, false, Instant.EPOCH, null, null, new TuningResult(curve, 5, false, 3, 4)))
                .activate(1);
        BackupManifest sample = new BackupManifest(
                "c", Instant.EPOCH, 4, 3, SETTINGS, new Sharding(ShardPolicy.IVF, 1, 1), index, new int[] {1, 2});
        new Fuzz(1000, List.of(StoredJson.write(sample)))
                .run(
                        json -> {
                            if (BackupManifest.parse(json).index() instanceof BuiltIndex read) {
                                assertThat(read.versions())
                                        .extracting(ParameterVersion::createdAt)
                                        .doesNotContainNull();
                                read.tuned().ifPresent(tuned -> tuned.curve().step(0.9, 1000));
                            }
                        },
                        error -> error instanceof CorruptFileException || error instanceof HakesException);
    }

    @Test
    void anySectionGivesPointsOfTheCollectionOrIsRefused() {
        Metadata metadata = Metadata.of(Map.of("a", List.of(1, 2.5, "é")));
        byte[] sample = PointSections.encode(List.of(
                new StoredPoint(0, 0, "one", 0, metadata, "text", new float[] {1, 2}, Lifetime.UNTIMED, 0),
                new StoredPoint(0, 0, "two", 0, Metadata.EMPTY, null, new float[] {0, 1}, Lifetime.UNTIMED, 0)));
        new Fuzz(1000, List.of(sample))
                .run(
                        body -> assertThat(PointSections.decode(body, 2, SETTINGS))
                                .allSatisfy(point -> {
                                    assertThat(point.id()).isNotEmpty().doesNotContain("\ufffd");
                                    assertThat(point.vector()).hasSize(2);
                                }),
                        CorruptFileException.class);
    }
}
