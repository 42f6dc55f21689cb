package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.Deployment;
import io.hakes.bench.faults.deployment.ServerJvm;
import io.hakes.bench.faults.deployment.Topology;
import io.hakes.bench.faults.history.Event;
import io.hakes.bench.faults.history.History;
import io.hakes.bench.faults.history.Violation;
import io.hakes.bench.harness.report.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.springframework.util.FileSystemUtils;

/** Injects a list of faults into one topology under load. After each, it heals the fault and reads every replica. */
final class FaultRun {
    private static final int TRIES = 3;

    private final Deployment deployment;
    private final History history;
    private final AdminClient admin;
    private final ReadClient reads;
    private final ClientLoad load;
    private final SplittableRandom random;
    private final List<Fault> injected = new ArrayList<>();

    /** The faults with the timings that they really had, and the numbers of requests that were checked. */
    record Result(List<Fault> injected, long writes, long doubtful, long reads) {}

    private FaultRun(Deployment deployment, History history, WriteScript script, int rate) {
        this.deployment = deployment;
        this.history = history;
        admin = new AdminClient(deployment, script);
        reads = new ReadClient(deployment, script, history);
        load = new ClientLoad(deployment, script, reads, history, rate);
        random = new SplittableRandom(script.seed());
    }

    /** Throws at the first broken promise, with the seed, and then keeps the history, the logs and the data. */
    static Result of(Topology topology, List<Fault> faults, WriteScript script, int rate) throws IOException {
        return of(topology, faults, script, rate, new ServerJvm());
    }

    /** The same, on servers that first run the given code. A fault at a migration upgrades them. */
    static Result of(Topology topology, List<Fault> faults, WriteScript script, int rate, ServerJvm jvm)
            throws IOException {
        Path folder = Files.createTempDirectory("hakes-faults-").toRealPath();
        Result result;
        try (History history = new History(folder.resolve("history.txt"), WriteScript.ERASED_LANE + 1);
                Deployment deployment = new Deployment(topology, folder, jvm)) {
            result = new FaultRun(deployment, history, script, rate).injectAll(faults);
        } catch (IOException | RuntimeException e) {
            throw new IllegalStateException(
                    "the %s run with seed %d failed: %s%nIts history, logs and data are in %s"
                            .formatted(topology, script.seed(), e.getMessage(), folder),
                    e);
        }
        FileSystemUtils.deleteRecursively(folder);
        return result;
    }

    private Result injectAll(List<Fault> faults) throws IOException {
        try {
            deployment.start();
            admin.create();
            load.fill();
            admin.run(AdminClient.BUILD);
            load.start();
            for (Fault fault : faults) {
                if (fault.needsDisk() && deployment.withoutDiskFaults().isPresent()) {
                    Report.line(
                            "Left out %s: %s",
                            fault, deployment.withoutDiskFaults().orElseThrow());
                } else {
                    injectWithRetries(fault);
                }
            }
            load.finishWriting();
            reads.audit();
        } finally {
            load.stop();
            // A violation explains more than the timeout that it may have caused.
            check();
        }
        return new Result(injected, history.acknowledged(), history.doubtful(), history.reads());
    }

    /** A fault that misses its operation is counted as {@code ANY_TIME}, and is tried again. */
    private void injectWithRetries(Fault fault) throws IOException {
        int tries = 0;
        do {
            inject(fault);
            check();
        } while (!injected.getLast().equals(fault) && ++tries < TRIES);
    }

    private void inject(Fault fault) throws IOException {
        long start = System.nanoTime();
        FaultContext context = new FaultContext(deployment, admin, load, reads, random.split());
        history.add(new Event.Note("Next is " + fault));
        ServerOperation operation =
                OperationStarter.begin(fault.timing(), context, fault.kind().target());
        InjectedFault inPlace;
        try {
            inPlace = fault.kind().inject(context, operation);
            injected.add(operation.underWay().holds() ? fault : new Fault(fault.kind(), FaultTiming.ANY_TIME));
        } finally {
            operation.release().run();
        }
        String what = injected.getLast() + ": " + inPlace.description();
        history.add(new Event.Note("Injected " + what));
        Await.sleep(inPlace.duration());
        history.add(new Event.Note("Healing"));
        inPlace.heal().run();
        operation.finish().run();
        admin.awaitHealth();
        reads.audit();
        Report.line("%4d  %5.1f s  %s", injected.size(), (System.nanoTime() - start) / 1e9, what);
    }

    private void check() {
        List<Violation> violations = history.violations();
        if (!violations.isEmpty()) {
            throw new IllegalStateException(violations.size() + " violations by fault " + injected.size()
                    + ". The first is " + violations.getFirst());
        }
    }
}
