package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.Node;
import io.hakes.bench.faults.deployment.Rig;
import io.hakes.core.collection.Role;
import io.hakes.server.HakesCommand;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.springframework.util.FileSystemUtils;

/** Sees that the system owns up when Redis has lost data, and then follows docs/redis.md. */
final class Recovery {
    private static final String ADMISSION = "has lost acknowledged";

    private final Scene scene;
    private final Rig rig;
    private final Operator operator;

    /** The lanes' versions on the workers. */
    private final List<Integer> held;

    private Recovery(Scene scene, List<Integer> held) {
        this.scene = scene;
        rig = scene.rig();
        operator = scene.operator();
        this.held = held;
    }

    /** Stops the writers, and has every replica apply all that they wrote. */
    static Recovery prepare(Scene scene) throws IOException {
        List<Integer> held = scene.load().finishWriting();
        scene.reads().audit();
        return new Recovery(scene, held);
    }

    /** Salvages. No write may be lost. */
    void afterFlush() throws IOException {
        stopOnceRefused();
        byte[] backup = salvage();
        for (Node worker : rig.workers()) {
            FileSystemUtils.deleteRecursively(worker.data());
        }
        Rig.start(rig.nodes());
        restore(backup);
    }

    /** Accepts the loss if each part has a replica that can, and otherwise salvages. */
    void afterLossOfWrites(List<Integer> kept) throws IOException {
        stopOnceRefused();
        List<Node> refusing = restart();
        if (rig.pairs().stream().anyMatch(pair -> refusing.containsAll(pair.both()))) {
            Rig.stop(rig.workers());
            byte[] backup = salvage();
            operator.drop(Operator.COLLECTION);
            Rig.start(rig.workers());
            restore(backup);
            return;
        }
        Rig.stop(refusing);
        for (Node worker : refusing) {
            FileSystemUtils.deleteRecursively(worker.data());
        }
        Rig.start(refusing);
        resume(kept);
    }

    private void stopOnceRefused() throws IOException {
        Await.until("every node says that Redis has lost data", this::isRefused);
        Await.sleep(scene.moment());
        if (rig.gateways().stream().anyMatch(gateway -> Operator.peek(gateway).isOk())) {
            throw new IllegalStateException("a gateway serves again, though Redis has lost data");
        }
        scene.load().stop();
        if (!scene.load().versions().equals(held)) {
            throw new IllegalStateException("a write was acknowledged after Redis had lost data");
        }
        Rig.stop(rig.nodes());
    }

    private boolean isRefused() throws IOException {
        return rig.gateways().stream()
                        .allMatch(gateway -> Operator.peek(gateway).says(ADMISSION))
                && operator.get("/v1/cluster")
                        .path("nodes")
                        .valueStream()
                        .allMatch(node -> node.path("points").asLong() == 0
                                || (!node.path("ready").asBoolean()
                                        && node.path("problem").asString("").contains(ADMISSION)))
                && rig.holders().stream().allMatch(worker -> worker.readiness().status() == 503);
    }

    /** Returns the workers that go on refusing. */
    private List<Node> restart() throws IOException {
        for (Node worker : rig.workers()) {
            worker.start();
        }
        Rig.start(rig.gateways());
        List<Node> refusing = new ArrayList<>();
        for (Node worker : rig.workers()) {
            Await.until(
                    worker + " is ready, or refuses",
                    () -> worker.readiness().isOk() || (worker.readiness().says(ADMISSION) && refusing.add(worker)));
        }
        return refusing;
    }

    private byte[] salvage() throws IOException {
        Path file = rig.folder().resolve("salvaged.hakes");
        List<String> command = new ArrayList<>(List.of("salvage", Operator.NAME, file.toString()));
        rig.pairs().stream()
                .filter(pair -> pair.role() == Role.REFINE)
                .forEach(pair -> command.add(scene.any(pair.both()).data().toString()));
        StringWriter said = new StringWriter();
        PrintWriter out = new PrintWriter(said, true);
        int status = HakesCommand.commandLine().setOut(out).setErr(out).execute(command.toArray(String[]::new));
        // A worker that has been restarted may have saved what is left of the log, after it saved what was lost.
        Predicate<String> isAlarming = line -> line.contains("Warning") && !line.contains("was saved later");
        if (status != 0 || said.toString().lines().anyMatch(isAlarming)) {
            throw new IllegalStateException("salvage said: " + said);
        }
        return Files.readAllBytes(file);
    }

    private void restore(byte[] backup) throws IOException {
        operator.awaitHealthyNodes();
        operator.restore(Operator.COLLECTION, backup);
        operator.run(Operator.BUILD);
        resume(held);
    }

    private void resume(List<Integer> versions) throws IOException {
        for (Node worker : rig.workers()) {
            FileSystemUtils.deleteRecursively(worker.data().resolve("rescued"));
        }
        scene.load().startFrom(versions);
    }
}
