package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.Jvm;
import io.hakes.bench.faults.deployment.Rig;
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

/** One topology under load, through one fault after another. Each heals, and every replica is read, before the next. */
final class Run {
    private static final int TRIES = 3;

    private final Rig rig;
    private final History history;
    private final Operator operator;
    private final Reads reads;
    private final Load load;
    private final SplittableRandom random;
    private final List<Fault> injected = new ArrayList<>();

    /** The faults as they struck, and the requests that were checked. */
    record Result(List<Fault> injected, long writes, long doubtful, long reads) {}

    private Run(Rig rig, History history, long seed, int rate) {
        this.rig = rig;
        this.history = history;
        Script script = new Script(seed);
        operator = new Operator(rig);
        reads = new Reads(rig, script, history);
        load = new Load(rig, script, reads, history, rate);
        random = new SplittableRandom(seed);
    }

    /** Throws at the first broken promise, with the seed, and then keeps the history, the logs and the data. */
    static Result of(Topology topology, List<Fault> faults, long seed, int rate) throws IOException {
        return of(topology, faults, seed, rate, new Jvm());
    }

    /** The same, on servers that first run the given code. A fault at a migration upgrades them. */
    static Result of(Topology topology, List<Fault> faults, long seed, int rate, Jvm jvm) throws IOException {
        Path folder = Files.createTempDirectory("hakes-faults-").toRealPath();
        Result result;
        try (History history = new History(folder.resolve("history.txt"), Script.LANES);
                Rig rig = new Rig(topology, folder, jvm)) {
            result = new Run(rig, history, seed, rate).through(faults);
        } catch (IOException | RuntimeException e) {
            throw new IllegalStateException(
                    "the %s run with seed %d failed: %s%nIts history, logs and data are in %s"
                            .formatted(topology, seed, e.getMessage(), folder),
                    e);
        }
        FileSystemUtils.deleteRecursively(folder);
        return result;
    }

    private Result through(List<Fault> faults) throws IOException {
        try {
            rig.start();
            operator.create();
            load.fill();
            operator.run(Operator.BUILD);
            load.start();
            for (Fault fault : faults) {
                if (fault.needsDisk() && rig.withoutDiskFaults().isPresent()) {
                    Report.line(
                            "Left out %s: %s", fault, rig.withoutDiskFaults().orElseThrow());
                } else {
                    aim(fault);
                }
            }
            load.finishWriting();
            reads.audit();
        } finally {
            load.stop();
            // A violation says more than a wait that ran out because of it.
            check();
        }
        return new Result(injected, history.acknowledged(), history.doubtful(), history.reads());
    }

    /** A fault that misses its moment counts as one at any time, and is tried again. */
    private void aim(Fault fault) throws IOException {
        int tries = 0;
        do {
            inject(fault);
            check();
        } while (!injected.getLast().equals(fault) && ++tries < TRIES);
    }

    private void inject(Fault fault) throws IOException {
        long start = System.nanoTime();
        Scene scene = new Scene(rig, operator, load, reads, random.split());
        history.add(new Event.Note("Next is " + fault));
        Activity activity = Activities.begin(fault.moment(), scene, fault.kind().target());
        Injury injury;
        try {
            injury = fault.kind().inject(scene, activity);
            injected.add(activity.underWay().holds() ? fault : new Fault(fault.kind(), Moment.ANY_TIME));
        } finally {
            activity.release().run();
        }
        String what = injected.getLast() + ": " + injury.what();
        history.add(new Event.Note("Injected " + what));
        Await.sleep(injury.lasts());
        history.add(new Event.Note("Healing"));
        injury.heal().run();
        activity.finish().run();
        operator.awaitHealth();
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
