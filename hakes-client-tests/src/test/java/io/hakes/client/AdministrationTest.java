package io.hakes.client;

import static io.hakes.client.harness.Shared.CLIENT;
import static io.hakes.client.harness.Shared.assertFails;
import static io.hakes.client.harness.Shared.newCollection;
import static io.hakes.client.harness.Shared.newName;
import static io.hakes.client.harness.Shared.points;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.hakes.client.harness.Relay;
import io.hakes.client.harness.Shared;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AdministrationTest {

    @Test
    void aCollectionIsCreatedChangedAndDropped() {
        HakesCollection collection = CLIENT.collection(newName());
        Sharding sharding = new Sharding(Sharding.Policy.IVF, 1, 1);
        CollectionSpec spec = CollectionSpec.of(16, Metric.DOT)
                .targetRecall(0.9)
                .sharding(sharding)
                .reducedDimension(8)
                .partitions(4)
                .buildThreshold(500)
                .autoMaintain(false);
        CollectionInfo.Index index = new CollectionInfo.Index("exact", 8, 4, 500, false, false);
        CollectionInfo expected =
                new CollectionInfo(collection.name(), 16, Metric.DOT, 0L, 0.9, sharding, index, null, null, null);
        assertThat(List.of(collection.create(spec), collection.create(spec), collection.info()))
                .usingRecursiveFieldByFieldElementComparatorIgnoringFields("size", "id", "jobIds")
                .containsOnly(expected);
        assertThat(collection.info().id()).isNotBlank();
        assertThat(collection.info().jobIds()).isEmpty();
        assertThat(CLIENT.collections()).contains(collection.info());
        assertThat(collection.info().size().tombstones()).isZero();
        assertFails(() -> collection.create(17, Metric.DOT), "name_taken", "dimension 16");

        assertThat(collection.setTargetRecall(0.99).targetRecall()).isEqualTo(0.99);
        assertThat(collection.setAutoMaintain(true).index().autoMaintain()).isTrue();
        collection.drop();
        assertThat(assertFails(collection::count, "collection_not_found", collection.name())
                        .status())
                .isEqualTo(404);
    }

    @Test
    void collectionsAreListedByPrefixAPageAtATime() {
        String prefix = newName() + ".";
        List.of("a", "b", "c").forEach(end -> CLIENT.collection(prefix + end).create(2, Metric.L2));
        CollectionPage first = CLIENT.collections(prefix, 2, null);
        CollectionPage last = CLIENT.collections(prefix, 2, first.nextCursor());
        assertThat(first.collections()).extracting(CollectionInfo::name).containsExactly(prefix + "a", prefix + "b");
        assertThat(last.collections()).extracting(CollectionInfo::name).containsExactly(prefix + "c");
        assertThat(last.nextCursor()).isNull();
        assertThat(CLIENT.collections("no such&prefix=", 2, null).collections()).isEmpty();
    }

    @Test
    void anAliasIsPutListedAndDropped() {
        String name = newCollection(2, Metric.L2).name();
        String alias = newName();
        CLIENT.putAlias(alias, name);
        assertThat(CLIENT.aliases()).containsEntry(alias, name);
        assertThat(CLIENT.collection(alias).info().name()).isEqualTo(name);
        CLIENT.dropAlias(alias);
        assertThat(CLIENT.aliases()).doesNotContainKey(alias);
    }

    @Test
    void jobsAreRunWatchedAndCancelled() {
        HakesCollection collection = CLIENT.collection(newName());
        collection.create(CollectionSpec.of(16, Metric.L2).autoMaintain(false));
        List<Point> points = points(400, 16);
        collection.upsert(points);
        Job built = collection.run(
                JobSpec.build().reducedDimension(8).partitions(4).sharding(new Sharding(Sharding.Policy.ID, 1, 1)));
        assertThat(CLIENT.job(built.id())).isEqualTo(built).isIn(CLIENT.jobs());
        assertThat(collection.info().index().partitions()).isEqualTo(4);

        List<float[]> queries = points.stream().map(Point::vector).toList();
        Job training = collection.start(JobSpec.train().epochs(1).queries(queries));
        assertThat(CLIENT.watchJob(training.id())).last().returns(Job.State.SUCCEEDED, Job::state);
        assertThat(collection.parameters()).extracting(ParameterVersion::kind).containsExactly("base", "learned");
        int learned = collection.parameters().getLast().version();
        assertThat(collection.activate(learned))
                .extracting(ParameterVersion::active)
                .containsExactly(false, true);
        assertThat(collection.run(JobSpec.checkpoint()).type()).isEqualTo("checkpoint");

        Job endless = collection.start(JobSpec.train().samples(400).epochs(1000));
        CLIENT.cancelJob(endless.id());
        assertThat(CLIENT.watchJob(endless.id())).last().returns(Job.State.CANCELLED, Job::state);
    }

    @Test
    void aTunedCollectionShowsItsCurveAndASearchExplainsItself() {
        HakesCollection collection = CLIENT.collection(newName());
        collection.create(CollectionSpec.of(16, Metric.L2).autoMaintain(false));
        List<Point> points = points(400, 16);
        collection.upsert(points);
        collection.run(JobSpec.build().trained(false));
        assertThat(collection.info().index().tuned()).isFalse();

        assertThat(collection
                        .run(JobSpec.tune()
                                .queries(points.stream().map(Point::vector).toList()))
                        .result())
                .containsEntry("realQueries", true);

        assertThat(collection.info().index().tuned()).isTrue();
        ParameterVersion.Curve curve = collection.parameters().getFirst().curve();
        assertThat(curve.points()).isEqualTo(400);
        assertThat(curve.steps()).isNotEmpty().allMatch(step -> step.tuning().nprobe() > 0);
        Search search = Search.nearId("p1").tuning(2, 30).earlyTermination(1.5, 3);
        assertThat(collection.search(search).explanation()).isNull();
        assertThat(collection.search(search.explain()).explanation().tuning())
                .isEqualTo(new Tuning(2, 30, new Tuning.EarlyTermination(1.5, 3)));
    }

    @Test
    void theHistoryOfRecallIsRead() {
        assertThat(newCollection(2, Metric.L2).recallHistory()).isEmpty();
        try (Relay relay = new Relay()) {
            relay.next(Relay.answer(200, """
                    {"measurements": [{"recall": 0.96, "low": 0.94, "high": 0.97, "samples": 200,
                                       "at": "2026-01-02T03:04:05Z", "target": 0.95}]}"""));
            assertThat(Shared.client(relay.url()).build().collection("any").recallHistory())
                    .containsExactly(new CollectionInfo.MeasuredRecall(
                            0.96, 0.94, 0.97, 200, Instant.parse("2026-01-02T03:04:05Z"), 0.95));
        }
    }

    @Test
    void aBackupIsRestoredUnderANameThatIsFree(@TempDir Path folder) {
        HakesCollection source = newCollection(512, Metric.DOT);
        source.upsertAll(points(3000, 512));
        Path file = folder.resolve("my backup");
        HakesCollection copy = CLIENT.collection(newName());
        Sharding sharding = new Sharding(Sharding.Policy.IVF, 2, 1);

        source.backup(file);
        assertFails(() -> copy.backup(file), "collection_not_found", copy.name());
        assertFails(() -> source.restore(file), "name_taken", "overwrites nothing");

        assertThat(copy.restore(file, sharding))
                .returns(3000L, CollectionInfo::count)
                .returns(sharding, CollectionInfo::sharding);
        assertThat(copy.get(List.of("p7"))).hasSize(1).isEqualTo(source.get(List.of("p7")));
        assertThat(folder.toFile().list()).containsExactly("my backup");
        assertThatExceptionOfType(UncheckedIOException.class).isThrownBy(() -> copy.restore(folder.resolve("absent")));
    }

    @Test
    void aWrongKeyOrNoneIsRefusedAndNotTriedAgain() {
        try (Relay relay = new Relay()) {
            for (HakesClient.Builder client : List.of(
                    HakesClient.builder(relay.url()),
                    HakesClient.builder(relay.url()).apiKey("wrong"))) {
                assertThat(assertFails(client.build()::collections, "unauthorized", "valid key")
                                .status())
                        .isEqualTo(401);
            }
            assertThat(relay.requests()).hasSize(2);
        }
    }

    @Test
    void aWatchOutlivesItsStreamAndAFailedJobIsAnError() {
        String job = "{\"id\": \"j\", \"type\": \"build\", \"state\": \"%s\", \"error\": \"disk full\"}";
        try (Relay relay = new Relay()) {
            relay.next(
                    Relay.answer(202, job.formatted("queued")),
                    Relay.answer(200, "data:" + job.formatted("running") + "\n\n"),
                    Relay.answer(200, ": comment\n\ndata: " + job.formatted("failed") + "\n\n"));
            HakesCollection collection = Shared.client(relay.url()).build().collection("any");
            assertFails(() -> collection.run(JobSpec.build()), HakesException.JOB_FAILED, "build job j: disk full");
        }
    }

    @Test
    void fieldsThatALaterServerAddsAreIgnored() {
        try (Relay relay = new Relay()) {
            relay.next(Relay.answer(200, """
                    {"name": "any", "later": {"x": []}, "measuredRecall":
                     {"recall": 0.96, "low": 0.95, "high": 0.97, "samples": 200, "at": "2026-01-02T03:04:05Z"}}"""));
            assertThat(Shared.client(relay.url())
                            .build()
                            .collection("any")
                            .info()
                            .measuredRecall())
                    .isEqualTo(new CollectionInfo.MeasuredRecall(
                            0.96, 0.95, 0.97, 200, Instant.parse("2026-01-02T03:04:05Z"), 0));
        }
    }

    @Test
    void valuesThatALaterServerAddsAreUnknown() {
        try (Relay relay = new Relay()) {
            relay.next(
                    Relay.answer(200, "{\"metric\": \"hamming\", \"sharding\": {\"policy\": \"tenant\"}}"),
                    Relay.answer(200, """
                            {"jobs": [{"state": "paused"},
                                      {"state": "expired", "finishedAt": "2026-01-02T03:04:05Z"}]}"""));
            HakesClient client = Shared.client(relay.url()).build();
            CollectionInfo info = client.collection("any").info();
            assertThat(info.metric()).isEqualTo(Metric.UNKNOWN);
            assertThat(info.sharding().policy()).isEqualTo(Sharding.Policy.UNKNOWN);
            assertThat(client.jobs())
                    .allMatch(job -> job.state() == Job.State.UNKNOWN)
                    .extracting(Job::isOver)
                    .containsExactly(false, true);
        }
    }

    @Test
    void aStandaloneServerShowsItsThreeRoles() {
        assertThat(Shared.client(Shared.URL + "/").build().cluster().nodes())
                .extracting(ClusterInfo.Node::role)
                .containsExactlyInAnyOrder("gateway", "filter", "refine");
    }

    @ParameterizedTest
    @ValueSource(strings = {"?x", "#x", "/", ";x", " x", "%00", "/../x"})
    void aNameNeverReachesAnotherCollection(String suffix) {
        HakesCollection collection = newCollection(2, Metric.L2);
        assertThatExceptionOfType(HakesException.class)
                .isThrownBy(CLIENT.collection(collection.name() + suffix)::drop)
                .matches(failure -> failure.status() == 400 || failure.status() == 404);
        assertThat(collection.count()).isZero();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "localhost:8080", "lb://hakes", "http://a b", "http://me:secret@host", "http://h?secret"})
    void aBadUrlIsRefusedWithoutBeingRepeated(String url) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> HakesClient.builder(url))
                .withMessageContaining("the URL of HAKES")
                .withMessageNotContaining("secret");
    }

    @Test
    void aBadKeyIsRefusedWithoutBeingRepeated() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Shared.client(Shared.URL).apiKey("secret\nsecret"))
                .withMessageContaining("API key")
                .withMessageNotContaining("secret");
    }
}
