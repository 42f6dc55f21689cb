package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.Deployment;
import io.hakes.bench.faults.deployment.FaultyDisk.FailureMode;
import io.hakes.bench.faults.deployment.Reply;
import io.hakes.bench.faults.deployment.ServerProcess;
import io.hakes.core.collection.Role;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.springframework.util.FileSystemUtils;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/**
 * Starts the operation that a {@link FaultTiming} names. Where it can, it blocks the operation half way until the fault
 * is in place.
 */
final class OperationStarter {
    private static final String COPY = "/v1/collections/copy";
    private static final String PARAMETERS = AdminClient.COLLECTION + "/parameters";
    private static final List<String> CHECKPOINT_FILES = List.of("*.page*", "*.rows*", "*/checkpoint*");
    private static final Map<String, Object> TRAIN = Map.of("type", "train", "samples", 200, "epochs", 1);
    private static final List<Map<String, Object>> SHAPES = List.of(
            Map.of("policy", "id", "refineShards", 1),
            Map.of("policy", "id", "refineShards", 2),
            Map.of("policy", "ivf", "refineShards", 2));

    private final FaultContext context;
    private final AdminClient admin;
    private final ServerProcess gateway;
    private final ServerProcess worker;

    private OperationStarter(FaultContext context, @Nullable Role target) {
        this.context = context;
        admin = context.admin();
        gateway = context.any(context.deployment().gateways());
        Role stage = target == null || target == Role.GATEWAY ? context.any(List.of(Role.FILTER, Role.REFINE)) : target;
        worker = context.any(FaultContext.withRole(stage, context.deployment().holders()));
    }

    /** Returns once the operation is under way, and involves a node with the role that the fault will hit. */
    static ServerOperation begin(FaultTiming timing, FaultContext context, @Nullable Role target) throws IOException {
        OperationStarter starter = new OperationStarter(context, target);
        return switch (timing) {
            case ANY_TIME -> ServerOperation.NONE;
            case CHECKPOINT -> starter.checkpoint();
            case BUILD -> starter.job(AdminClient.BUILD);
            case SWAP -> starter.swap();
            case RESHARD -> starter.reshard();
            case PEER_COPY -> starter.peerCopy();
            case RESTORE -> starter.restore();
            case ERASE -> starter.erase();
            case MIGRATION -> starter.migration();
        };
    }

    private ServerOperation checkpoint() throws IOException {
        worker.disk().begin(FailureMode.HOLD, context.any(CHECKPOINT_FILES));
        admin.start(gateway, AdminClient.CHECKPOINT);
        return held("checkpoint", List.of(worker, gateway));
    }

    private ServerOperation peerCopy() throws IOException {
        // The log is trimmed to it, so that a worker with an empty disk cannot do without its peer.
        admin.run(AdminClient.CHECKPOINT);
        Deployment.stop(List.of(worker));
        FileSystemUtils.deleteRecursively(worker.data());
        ServerProcess.LogTail log = worker.tailLog();
        worker.disk().begin(FailureMode.HOLD, context.any(CHECKPOINT_FILES));
        worker.start();
        Await.until(worker + " copies from its peer", () -> log.contains("Copying "));
        return held("copy", List.of(worker, context.deployment().peerOf(worker)));
    }

    /**
     * The job cannot finish while a sync is held. Half the time the fault does not wait for that sync, so that it may
     * hit the deletion of the tenant. If the job fails it is run again, and then no file may name the tenant.
     */
    private ServerOperation erase() throws IOException {
        Map<String, Object> request = context.load().fillErasedTenant();
        String tenant = String.valueOf(request.get("tenant"));
        admin.run(AdminClient.CHECKPOINT);
        Await.until("a file names " + tenant, () -> !filesWith(tenant).isEmpty());
        worker.disk().begin(FailureMode.HOLD, context.any(CHECKPOINT_FILES));
        context.load().erasureSent();
        String job = admin.start(gateway, request);
        if (context.oneIn(2)) {
            Await.until(worker + " is within its erasure", () -> worker.disk().wasTriggered(FailureMode.HOLD));
        }
        return new ServerOperation(
                List.of(worker, gateway), () -> true, () -> worker.disk().end(FailureMode.HOLD), () -> {
                    if (!admin.succeeds(job)) {
                        admin.run(request);
                    }
                    context.load().erasureSucceeded();
                    List<Path> left = filesWith(tenant);
                    if (!left.isEmpty()) {
                        throw new IllegalStateException(tenant + " has been erased, but is still in " + left);
                    }
                });
    }

    private List<Path> filesWith(String text) throws IOException {
        List<Path> found = new ArrayList<>();
        for (ServerProcess node : context.deployment().nodes()) {
            found.addAll(node.filesWith(text));
        }
        return found;
    }

    /** Upgrades every node, and holds one of them at a sync of its first checkpoint. The clients go on throughout. */
    private ServerOperation migration() throws IOException {
        // The old data has learned parameters, a checkpoint, and writes that are in the log alone.
        admin.run(TRAIN);
        admin.run(AdminClient.CHECKPOINT);
        Await.sleep(context.shortDelay().multipliedBy(2));
        List<ServerProcess> nodes = context.deployment().nodes();
        if (context.oneIn(2)) {
            Deployment.stop(nodes);
        } else {
            nodes.forEach(ServerProcess::kill);
        }
        worker.disk().begin(FailureMode.HOLD, context.any(CHECKPOINT_FILES));
        for (ServerProcess node : nodes) {
            node.upgrade();
            node.start();
        }
        Await.until(worker + " has begun its first checkpoint", () -> {
            gateway.post(AdminClient.COLLECTION + "/jobs", AdminClient.CHECKPOINT);
            return worker.disk().wasTriggered(FailureMode.HOLD);
        });
        return held("first checkpoint", List.of(worker, gateway));
    }

    private ServerOperation held(String what, List<ServerProcess> parties) throws IOException {
        Await.until(worker + " is within its " + what, () -> worker.disk().wasTriggered(FailureMode.HOLD));
        return new ServerOperation(parties, () -> true, () -> worker.disk().end(FailureMode.HOLD), IoAction.NOTHING);
    }

    private ServerOperation reshard() throws IOException {
        JsonNode now = admin.get(AdminClient.COLLECTION).path("sharding");
        Map<String, Object> present = Map.of(
                "policy", now.path("policy").asString(),
                "refineShards", now.path("refineShards").asInt());
        List<Map<String, Object>> others =
                SHAPES.stream().filter(shape -> !shape.equals(present)).toList();
        return job(Map.of("type", "build", "train", false, "sharding", context.any(others)));
    }

    /** A job cannot be blocked, so the fault comes at a random point. The gateway's log shows if that was too late. */
    private ServerOperation job(Map<String, Object> request) throws IOException {
        var delay = admin.buildTime().multipliedBy(context.random().nextInt(80)).dividedBy(100);
        ServerProcess.LogTail log = gateway.tailLog();
        String job = "build job " + admin.start(gateway, request);
        Await.sleep(delay);
        Await.until("the job runs", () -> log.contains("Starting " + job));
        return new ServerOperation(
                List.of(gateway), () -> !log.contains("Finished " + job), IoAction.NOTHING, IoAction.NOTHING);
    }

    /** One swap is too short to hit, so swaps are repeated without a pause. */
    private ServerOperation swap() throws IOException {
        if (versions().size() < 2) {
            admin.run(TRAIN);
        }
        List<String> versions = versions();
        AtomicInteger swaps = new AtomicInteger();
        AtomicBoolean released = new AtomicBoolean();
        Thread swapper = Thread.startVirtualThread(() -> {
            while (!released.get()) {
                String version = versions.get(swaps.get() % versions.size());
                if (gateway.send("POST", PARAMETERS + "/" + version + "/activate", BodyPublishers.noBody())
                        .isOk()) {
                    swaps.incrementAndGet();
                }
            }
        });
        try {
            Await.until("the parameters are being swapped", () -> swaps.get() > 1);
        } catch (IllegalStateException e) {
            released.set(true);
            throw e;
        }
        return new ServerOperation(
                List.of(gateway),
                () -> versions.size() > 1,
                () -> released.set(true),
                () -> Await.until("the last swap is answered", () -> !swapper.isAlive()));
    }

    private List<String> versions() throws IOException {
        return admin.get(PARAMETERS).path("parameters").findValuesAsString("version");
    }

    /** The end of the upload is held back. Afterwards the copy must be complete, or else absent and restorable. */
    private ServerOperation restore() throws IOException {
        List<Long> reads = context.reads().beforeBackup(gateway);
        byte[] backup = Await.success("a backup is taken", () -> gateway.get(AdminClient.COLLECTION + "/backup"))
                .body();
        int split = context.random().nextInt(backup.length / 2, backup.length);
        CompletableFuture<ByteBuffer> rest = new CompletableFuture<>();
        Flux<ByteBuffer> body = Flux.concat(Mono.just(ByteBuffer.wrap(backup, 0, split)), Mono.fromFuture(rest, true));
        CompletableFuture<Reply> reply = CompletableFuture.supplyAsync(
                () -> gateway.send(
                        "POST",
                        COPY + "/restore",
                        BodyPublishers.fromPublisher(JdkFlowAdapter.publisherToFlowPublisher(body))),
                Thread::startVirtualThread);
        Await.until(
                "the restore has reached " + worker,
                () -> reply.isDone() || AdminClient.collectionsOn(worker).size() > 1);
        boolean underWay = !reply.isDone();
        return new ServerOperation(
                List.of(gateway),
                () -> underWay,
                () -> rest.complete(ByteBuffer.wrap(backup, split, backup.length - split)),
                () -> {
                    if (!reply.join().isOk() && !reply.join().isExpectedUnderFault()) {
                        throw new IllegalStateException("a restore was answered with " + reply.join());
                    }
                    admin.restore(COPY, backup);
                    context.reads().restored(reads, COPY);
                    admin.drop(COPY);
                });
    }
}
