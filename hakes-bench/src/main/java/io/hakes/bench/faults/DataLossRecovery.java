package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.Deployment;
import io.hakes.bench.faults.deployment.ServerProcess;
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

/** Checks that the system reports it when Redis has lost data, and then recovers as {@code docs/redis.md} says. */
final class DataLossRecovery {
    private static final String DATA_LOSS_MESSAGE = "has lost acknowledged";

    private final FaultContext context;
    private final Deployment deployment;
    private final AdminClient admin;

    /** The lanes' versions on the workers. */
    private final List<Integer> held;

    private DataLossRecovery(FaultContext context, List<Integer> held) {
        this.context = context;
        deployment = context.deployment();
        admin = context.admin();
        this.held = held;
    }

    /** Stops the writers, and has every replica apply all that they wrote. */
    static DataLossRecovery prepare(FaultContext context) throws IOException {
        List<Integer> held = context.load().finishWriting();
        context.reads().audit();
        return new DataLossRecovery(context, held);
    }

    /** Recovers with {@code hakes salvage}. No write may be lost. */
    void afterFlush() throws IOException {
        stopOnceRefused();
        byte[] backup = salvage();
        for (ServerProcess worker : deployment.workers()) {
            FileSystemUtils.deleteRecursively(worker.data());
        }
        Deployment.start(deployment.nodes());
        restore(backup);
    }

    /** Accepts the loss if each part has a replica that can, and otherwise salvages. */
    void afterLossOfWrites(List<Integer> kept) throws IOException {
        stopOnceRefused();
        List<ServerProcess> refusing = restart();
        if (deployment.pairs().stream().anyMatch(pair -> refusing.containsAll(pair.both()))) {
            Deployment.stop(deployment.workers());
            byte[] backup = salvage();
            admin.drop(AdminClient.COLLECTION);
            Deployment.start(deployment.workers());
            restore(backup);
            return;
        }
        Deployment.stop(refusing);
        for (ServerProcess worker : refusing) {
            FileSystemUtils.deleteRecursively(worker.data());
        }
        Deployment.start(refusing);
        resume(kept);
    }

    private void stopOnceRefused() throws IOException {
        Await.until("every node says that Redis has lost data", this::isRefused);
        Await.sleep(context.shortDelay());
        if (deployment.gateways().stream()
                .anyMatch(gateway -> admin.probeRead(gateway).isOk())) {
            throw new IllegalStateException("a gateway serves again, though Redis has lost data");
        }
        context.load().stop();
        if (!context.load().versions().equals(held)) {
            throw new IllegalStateException("a write was acknowledged after Redis had lost data");
        }
        Deployment.stop(deployment.nodes());
    }

    private boolean isRefused() throws IOException {
        return deployment.gateways().stream()
                        .allMatch(gateway -> admin.probeRead(gateway).contains(DATA_LOSS_MESSAGE))
                && admin.get("/v1/cluster")
                        .path("nodes")
                        .valueStream()
                        .allMatch(node -> node.path("points").asLong() == 0
                                || (!node.path("ready").asBoolean()
                                        && node.path("problem").asString("").contains(DATA_LOSS_MESSAGE)))
                && deployment.holders().stream()
                        .allMatch(worker -> worker.readiness().status() == 503);
    }

    /** Returns the workers that go on refusing. */
    private List<ServerProcess> restart() throws IOException {
        for (ServerProcess worker : deployment.workers()) {
            worker.start();
        }
        Deployment.start(deployment.gateways());
        List<ServerProcess> refusing = new ArrayList<>();
        for (ServerProcess worker : deployment.workers()) {
            Await.until(
                    worker + " is ready, or refuses",
                    () -> worker.readiness().isOk()
                            || (worker.readiness().contains(DATA_LOSS_MESSAGE) && refusing.add(worker)));
        }
        return refusing;
    }

    private byte[] salvage() throws IOException {
        Path file = deployment.folder().resolve("salvaged.hakes");
        List<String> command = new ArrayList<>(List.of("salvage", AdminClient.NAME, file.toString()));
        deployment.pairs().stream()
                .filter(pair -> pair.role() == Role.REFINE)
                .forEach(pair -> command.add(context.any(pair.both()).data().toString()));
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
        admin.awaitHealthyNodes();
        admin.restore(AdminClient.COLLECTION, backup);
        admin.run(AdminClient.BUILD);
        resume(held);
    }

    private void resume(List<Integer> versions) throws IOException {
        for (ServerProcess worker : deployment.workers()) {
            FileSystemUtils.deleteRecursively(worker.data().resolve("rescued"));
        }
        context.load().startFrom(versions);
    }
}
