package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.Disk.Trouble;
import io.hakes.bench.faults.deployment.Node;
import io.hakes.bench.faults.deployment.Reply;
import io.hakes.bench.faults.deployment.Rig;
import io.hakes.core.collection.Role;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.ByteBuffer;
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

/** Brings each {@link Moment} about. Where it can, it holds the activity half way until the fault is in place. */
final class Activities {
    private static final String COPY = "/v1/collections/copy";
    private static final String PARAMETERS = Operator.COLLECTION + "/parameters";
    private static final List<String> CHECKPOINT_FILES = List.of("*.page*", "*.rows*", "*/checkpoint*");
    private static final Map<String, Object> TRAIN = Map.of("type", "train", "samples", 200, "epochs", 1);
    private static final List<Map<String, Object>> SHAPES = List.of(
            Map.of("policy", "id", "refineShards", 1),
            Map.of("policy", "id", "refineShards", 2),
            Map.of("policy", "ivf", "refineShards", 2));

    private final Scene scene;
    private final Operator operator;
    private final Node gateway;
    private final Node worker;

    private Activities(Scene scene, @Nullable Role target) {
        this.scene = scene;
        operator = scene.operator();
        gateway = scene.any(scene.rig().gateways());
        Role stage = target == null || target == Role.GATEWAY ? scene.any(List.of(Role.FILTER, Role.REFINE)) : target;
        worker = scene.any(Scene.withRole(stage, scene.rig().holders()));
    }

    /** Returns once the activity is under way, with a part in it for the role that the fault will strike. */
    static Activity begin(Moment moment, Scene scene, @Nullable Role target) throws IOException {
        Activities activities = new Activities(scene, target);
        return switch (moment) {
            case ANY_TIME -> Activity.NONE;
            case CHECKPOINT -> activities.checkpoint();
            case BUILD -> activities.job(Operator.BUILD);
            case SWAP -> activities.swap();
            case RESHARD -> activities.reshard();
            case PEER_COPY -> activities.peerCopy();
            case RESTORE -> activities.restore();
            case MIGRATION -> activities.migration();
        };
    }

    private Activity checkpoint() throws IOException {
        worker.disk().begin(Trouble.HOLD, scene.any(CHECKPOINT_FILES));
        operator.start(gateway, Operator.CHECKPOINT);
        return held("checkpoint", List.of(worker, gateway));
    }

    private Activity peerCopy() throws IOException {
        // The log is trimmed to it, so that a worker with an empty disk cannot do without its peer.
        operator.run(Operator.CHECKPOINT);
        Rig.stop(List.of(worker));
        FileSystemUtils.deleteRecursively(worker.data());
        Node.Transcript log = worker.listen();
        worker.disk().begin(Trouble.HOLD, scene.any(CHECKPOINT_FILES));
        worker.start();
        Await.until(worker + " turns to its peer", () -> log.says("Copying "));
        return held("copy", List.of(worker, scene.rig().peerOf(worker)));
    }

    /** Upgrades every node, and holds one of them at a sync of its first checkpoint. The clients go on throughout. */
    private Activity migration() throws IOException {
        // The old data has learned parameters, a checkpoint, and writes that are in the log alone.
        operator.run(TRAIN);
        operator.run(Operator.CHECKPOINT);
        Await.sleep(scene.moment().multipliedBy(2));
        List<Node> nodes = scene.rig().nodes();
        if (scene.oneIn(2)) {
            Rig.stop(nodes);
        } else {
            nodes.forEach(Node::kill);
        }
        worker.disk().begin(Trouble.HOLD, scene.any(CHECKPOINT_FILES));
        for (Node node : nodes) {
            node.upgrade();
            node.start();
        }
        Await.until(worker + " has begun its first checkpoint", () -> {
            gateway.post(Operator.COLLECTION + "/jobs", Operator.CHECKPOINT);
            return worker.disk().hasStruck(Trouble.HOLD);
        });
        return held("first checkpoint", List.of(worker, gateway));
    }

    private Activity held(String what, List<Node> parties) throws IOException {
        Await.until(worker + " is within its " + what, () -> worker.disk().hasStruck(Trouble.HOLD));
        return new Activity(parties, () -> true, () -> worker.disk().end(Trouble.HOLD), Step.NOTHING);
    }

    private Activity reshard() throws IOException {
        JsonNode now = operator.get(Operator.COLLECTION).path("sharding");
        Map<String, Object> present = Map.of(
                "policy", now.path("policy").asString(),
                "refineShards", now.path("refineShards").asInt());
        List<Map<String, Object>> others =
                SHAPES.stream().filter(shape -> !shape.equals(present)).toList();
        return job(Map.of("type", "build", "train", false, "sharding", scene.any(others)));
    }

    /** A job cannot be held, so the fault comes at a random point of it. The gateway's log says if that was late. */
    private Activity job(Map<String, Object> request) throws IOException {
        var delay =
                operator.buildTime().multipliedBy(scene.random().nextInt(80)).dividedBy(100);
        Node.Transcript log = gateway.listen();
        String job = "build job " + operator.start(gateway, request);
        Await.sleep(delay);
        Await.until("the job runs", () -> log.says("Starting " + job));
        return new Activity(List.of(gateway), () -> !log.says("Finished " + job), Step.NOTHING, Step.NOTHING);
    }

    /** One swap is over too soon to aim at, so they follow one another without a pause. */
    private Activity swap() throws IOException {
        if (versions().size() < 2) {
            operator.run(TRAIN);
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
        return new Activity(
                List.of(gateway),
                () -> versions.size() > 1,
                () -> released.set(true),
                () -> Await.until("the last swap is answered", () -> !swapper.isAlive()));
    }

    private List<String> versions() throws IOException {
        return operator.get(PARAMETERS).path("parameters").findValuesAsString("version");
    }

    /** The end of the backup is kept back. Afterwards the copy must be whole, or absent and possible to restore. */
    private Activity restore() throws IOException {
        long read = scene.reads().beforeBackup(gateway);
        byte[] backup = Await.success("a backup is taken", () -> gateway.get(Operator.COLLECTION + "/backup"))
                .body();
        int split = scene.random().nextInt(backup.length / 2, backup.length);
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
                () -> reply.isDone() || Operator.collectionsOn(worker).size() > 1);
        boolean underWay = !reply.isDone();
        return new Activity(
                List.of(gateway),
                () -> underWay,
                () -> rest.complete(ByteBuffer.wrap(backup, split, backup.length - split)),
                () -> {
                    if (!reply.join().isOk() && !reply.join().isExcused()) {
                        throw new IllegalStateException("a restore was answered with " + reply.join());
                    }
                    operator.restore(COPY, backup);
                    scene.reads().restored(read, COPY);
                    operator.drop(COPY);
                });
    }
}
