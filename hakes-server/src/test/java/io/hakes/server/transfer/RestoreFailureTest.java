package io.hakes.server.transfer;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.hakes.core.log.WriteLog;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.ServerProcess;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.io.File;
import java.io.IOException;
import java.net.Socket;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Scanner;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/** Whatever goes wrong with a restore, there is then either the whole collection or no trace of it. */
@ExtendWith(Topology.Cleanup.class)
class RestoreFailureTest {
    private static final String TARGET = "/v1/collections/target";
    private static final int POINTS = 2100;

    private static Path file;
    private static BackupFile backup;

    private final Api api = Topology.STANDALONE.api();
    private final Path data = Topology.STANDALONE.deployment().data("server");

    @TempDir
    Path folder;

    @BeforeAll
    static void takeBackup(@TempDir Path directory) throws IOException {
        TestCollection source = Topology.STANDALONE.collection(4, "l2");
        source.upsert(TestCollection.randomPoints(POINTS, 4));
        source.run("build");
        file = directory.resolve("whole.hakes");
        Run.of(source.server().get(), "backup", source.name(), file).succeeds();
        backup = BackupFile.read(file);
        assertThat(backup.parts())
                .map(BackupFile.Part::tag)
                .containsExactly("COLL", "INSR", "SRCH", "PNTS", "PNTS", "DONE");
        assertThat(file).hasBinaryContent(backup.bytes());
    }

    @AfterEach
    void dropTarget() {
        api.delete(TARGET);
    }

    @Test
    void theCommandFindsAFlippedByteOrACutInEverySection() throws IOException {
        List<byte[]> damaged = new ArrayList<>(damages());
        damaged.add(Arrays.copyOf(backup.bytes(), backup.bytes().length + 1));
        for (byte[] bytes : damaged) {
            Run.of(api, "restore", "target", Files.write(folder.resolve("bad"), bytes))
                    .failsWith("bad: the backup is corrupt");
        }
        api.get(TARGET).expect(404);
    }

    @Test
    @Tag("long")
    void theServerFindsThemTooAndKeepsNothing() throws Exception {
        Set<String> before = collectionsOn(data);
        for (byte[] bytes : damages()) {
            upload(bytes).isProblem(400, "backup_corrupt", "the backup is corrupt");
            api.get(TARGET).expect(404);
        }
        awaitNoMoreThan(before, data);
    }

    @Test
    void aSectionThatIsMissingShowsWithOrWithoutItsSeals() throws Exception {
        byte[] whole = backup.bytes();
        byte[] spliced = BackupFile.buffer(whole.length - backup.start(4) + backup.start(3))
                .put(whole, 0, backup.start(3))
                .put(whole, backup.start(4), whole.length - backup.start(4))
                .array();
        List<BackupFile.Part> parts = new ArrayList<>(backup.parts());
        parts.remove(3);

        upload(spliced).isProblem(400, "backup_corrupt", "fails its checksum");
        upload(new BackupFile(1, parts).bytes())
                .isProblem(400, "backup_corrupt", "holds 52 distinct points", "says 2100");
    }

    @Test
    void corruptTooOldAndTooNewAreDifferentErrors() throws Exception {
        upload(new BackupFile(0, backup.parts()).bytes()).isProblem(400, "backup_too_old", "version 0");
        upload(new BackupFile(2, backup.parts()).bytes()).isProblem(400, "backup_too_new", "version 2");
        byte[] flipped = backup.bytes();
        flipped[8] = 2;
        upload(flipped).isProblem(400, "backup_corrupt", "its header");
        upload("{\"id\": 1}".getBytes(UTF_8)).isProblem(400, "backup_corrupt", "does not start with HAKESBAK");
        upload(backup.with(0, "{}".getBytes(UTF_8)).bytes()).isProblem(400, "backup_corrupt", "manifest");
    }

    /** Never change this input: it is what has been written to users' disks. */
    @Test
    void versionOneIsReadAsItIsDescribed() throws Exception {
        String manifest = """
                {"name": "old", "createdAt": "2026-01-01T00:00:00Z", "sequence": 9, "points": 1,
                 "settings": {"dimension": 2, "metric": "DOT", "targetRecall": 0.9, "reducedDimension": null,
                              "partitions": 7, "buildThreshold": 500, "autoMaintain": false},
                 "sharding": {"policy": "IVF", "refineShards": 4, "filterGroups": 2},
                 "index": null, "partitionSizes": [], "addedLater": 1}""";
        ByteBuffer points = BackupFile.buffer(100).putInt(1);
        points.putInt(2).put("é".getBytes(UTF_8)).putInt(2).putFloat(0.5f).putFloat(-3);
        points.putInt(9)
                .put("{\"n\":1.0}".getBytes(UTF_8))
                .put((byte) 1)
                .putInt(3)
                .put("doc".getBytes(UTF_8));
        BackupFile old = new BackupFile(
                1,
                List.of(
                        new BackupFile.Part("COLL", manifest.getBytes(UTF_8)),
                        new BackupFile.Part("PNTS", Arrays.copyOf(points.array(), points.position())),
                        new BackupFile.Part("DONE", new byte[0])));

        assertThat(upload(old.bytes()).expect(201).toString())
                .contains(
                        "\"metric\":\"dot\",\"count\":1,\"targetRecall\":0.9",
                        "ivf\",\"refineShards\":1",
                        "\"partitions\":7,\"buildThreshold\":500");
        assertThat(new TestCollection(() -> api, "target").get("é").toString())
                .isEqualTo("[{\"id\":\"é\",\"metadata\":{\"n\":1.0},\"document\":\"doc\",\"vector\":[0.5,-3.0]}]");
    }

    @Test
    void aNameThatIsTakenIsLeftAloneEvenIfItIsTakenHalfWay() throws Exception {
        Set<String> before = collectionsOn(data);
        try (Socket upload = startUpload(api, data, before)) {
            api.put(TARGET, Map.of("dimension", 3, "metric", "dot")).expect(201);
            upload.getOutputStream().write(backup.bytes(), backup.start(4), backup.start(6) - backup.start(4));
            assertThat(new String(upload.getInputStream().readNBytes(12), US_ASCII))
                    .endsWith("409");
        }
        Run.of(api, "restore", "target", file).failsWith("'target' exists");
        upload(backup.bytes()).isProblem(409, "name_taken", "overwrites nothing");
        assertThat(api.get(TARGET).ok().get("dimension").asInt()).isEqualTo(3);
    }

    @Test
    void anInterruptedRestoreIsNeverSeenAndCanBeRunAgain() throws Exception {
        Set<String> before = collectionsOn(data);
        try (Socket _ = startUpload(api, data, before)) {
            api.get(TARGET).expect(404);
            assertThat(api.get("/v1/collections").text()).doesNotContain("\"target\"");
        }
        awaitNoMoreThan(before, data);

        assertThat(Run.of(api, "restore", "target", file).succeeds().out()).contains("Restored 2,100 points");
    }

    @Test
    @Tag("long")
    void aServerThatIsKilledHalfWayClearsUpWhenItIsBack() throws Exception {
        Path own = folder.resolve("data");
        String[] serve = {"serve", "--port=0", "--data=" + own};
        try (ServerProcess server = ServerProcess.start(folder.resolve("first.log"), serve)) {
            server.api().awaitReady();
            try (Socket _ = startUpload(server.api(), own, Set.of())) {
                server.process().destroyForcibly().onExit().join();
            }
        }
        assertThat(collectionsOn(own)).hasSize(1);
        try (ServerProcess server = ServerProcess.start(folder.resolve("second.log"), serve)) {
            server.api().awaitReady();
            server.api().get(TARGET).expect(404);
            awaitNoMoreThan(Set.of(), own);
            Run.of(server.api(), "restore", "target", file).succeeds();
        }
    }

    @Test
    void aServerThatIsStoppedHalfWaySaysSoAndKeepsNothing() throws Exception {
        try (Deployment own = Deployment.standalone(folder)) {
            own.awaitReady();
            Path kept = own.data("server");
            CompletableFuture<Void> stopped;
            try (Socket upload = startUpload(own.api(), kept, Set.of())) {
                stopped = CompletableFuture.runAsync(() -> own.stop("server"));
                Scanner answer = new Scanner(upload.getInputStream(), UTF_8).useDelimiter("}");
                assertThat(answer.next()).startsWith("HTTP/1.1 503").contains("shutting down", "run it again");
            }
            stopped.join();
            assertThat(kept.resolve("log")).isEmptyDirectory();

            own.start("server");
            awaitNoMoreThan(Set.of(), kept);
            own.api().get(TARGET).expect(404);
        }
    }

    @Test
    void aRestoreThatAnotherGatewayHasSweptAwayIsToBeRunAgain() throws Exception {
        try (Deployment own = Deployment.standalone(folder)) {
            own.awaitReady();
            try (Socket upload = startUpload(own.api(), own.data("server"), Set.of())) {
                String id = collectionsOn(own.data("server")).iterator().next();
                CollectionRouter router = own.context("server").getBean(CollectionRouter.class);
                Api.eventually()
                        .ignoreExceptions()
                        .until(() -> router.withHeadById(id, Mono::just).block().sequence() > 1);
                router.changeCatalog(catalog -> catalog.withoutDraft(id))
                        .then(own.context("server").getBean(WriteLog.class).drop(id))
                        .block();

                upload.getOutputStream().write(backup.bytes(), backup.start(4), backup.start(6) - backup.start(4));
                Scanner answer = new Scanner(upload.getInputStream(), UTF_8).useDelimiter("}");
                assertThat(answer.next()).startsWith("HTTP/1.1 503").contains("given up", "run it again");
            }
        }
    }

    @Test
    void aRefusedRestoreLogsNoWarning() throws Exception {
        Set<String> before = collectionsOn(data);
        Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
        ListAppender<ILoggingEvent> log = new ListAppender<>();
        log.start();
        root.addAppender(log);
        try {
            // Cut after the parameters or some points, which the workers are still reading when their log goes.
            for (int i = 0; i < 10; i++) {
                upload(Arrays.copyOf(backup.bytes(), backup.start(2 + i % 3))).expect(400);
            }
            awaitNoMoreThan(before, data);
        } finally {
            root.detachAppender(log);
        }
        assertThat(log.list)
                .filteredOn(event -> event.getLevel().isGreaterOrEqual(Level.WARN))
                .isEmpty();
    }

    @Test
    void aMistypedParameterIsRefused() {
        api.post(TARGET + "/restore?shards=2", "x").isProblem(400, "invalid_request", "'shards' is not a parameter");
        api.post(TARGET + "/restore?refineShards=two", "x").isProblem(400, "invalid_request", "whole number");
    }

    /** In the header and in each section: each field of the head and the body flipped, and cuts before and within. */
    private static List<byte[]> damages() {
        List<byte[]> damaged = new ArrayList<>();
        for (int part = -1; part < backup.parts().size(); part++) {
            int start = part < 0 ? 0 : backup.start(part);
            int last = backup.start(part + 1) - 1;
            for (int at : new int[] {start, start + 7, start + 8, start + 12, last}) {
                byte[] flipped = backup.bytes();
                flipped[at] ^= 0x40;
                damaged.add(flipped);
            }
            IntStream.of(start, start + 9, last).forEach(at -> damaged.add(Arrays.copyOf(backup.bytes(), at)));
        }
        return damaged;
    }

    private Api.Reply upload(byte[] bytes) throws IOException, InterruptedException {
        HttpResponse<String> reply = api.http()
                .send(
                        HttpRequest.newBuilder(api.base().resolve(TARGET + "/restore"))
                                .POST(HttpRequest.BodyPublishers.ofByteArray(bytes))
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
        return new Api.Reply(reply.statusCode(), reply.body(), reply.headers());
    }

    /** Sends all but the last points, and returns once the server has begun to keep them. */
    private static Socket startUpload(Api server, Path data, Set<String> before) throws IOException {
        Socket socket = new Socket(server.base().getHost(), server.base().getPort());
        byte[] bytes = backup.bytes();
        socket.getOutputStream()
                .write("POST %s/restore HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: %d\r\n\r\n"
                        .formatted(TARGET, bytes.length)
                        .getBytes(US_ASCII));
        socket.getOutputStream().write(bytes, 0, backup.start(4));
        Api.eventually().until(() -> !before.containsAll(collectionsOn(data)));
        return socket;
    }

    private static void awaitNoMoreThan(Set<String> before, Path data) {
        Api.eventually().atMost(Duration.ofSeconds(30)).until(() -> collectionsOn(data), before::containsAll);
    }

    /** Returns the ids that a log or a worker has a folder for. */
    private static Set<String> collectionsOn(Path data) {
        return Stream.of(data.toFile().listFiles(File::isDirectory))
                .flatMap(role -> Stream.of(role.list()))
                .filter(name -> name.matches("[0-9a-f-]{36}"))
                .collect(Collectors.toSet());
    }
}
