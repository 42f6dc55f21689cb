package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.Disk.Trouble;
import io.hakes.bench.faults.deployment.Node;
import io.hakes.bench.faults.deployment.Rig;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** A disk that fails under a running server. */
final class DiskFaults {
    private DiskFaults() {}

    /** Fails writes or syncs. It lasts until it has struck, and a worker may need a checkpoint for that. */
    static Injury fail(Trouble trouble, Scene scene, Activity activity) throws IOException {
        Rig rig = scene.rig();
        Node node = activity.parties().stream()
                .filter(rig.holders()::contains)
                .findFirst()
                .orElse(scene.any(rig.holders()));
        String files = rig.isStandalone() && scene.oneIn(2)
                ? scene.any(List.of("log/*", "registry*", "filter/*", "refine/*"))
                : "*";
        node.disk().begin(trouble, files);
        return new Injury(node + ", files " + files, scene.moment(), () -> {
            Await.until("the disk has failed", () -> {
                scene.operator().gateway().post(Operator.COLLECTION + "/jobs", Operator.CHECKPOINT);
                return node.disk().hasStruck(trouble);
            });
            Await.sleep(scene.moment());
            node.disk().end(trouble);
            // Half the time, what the failure has left on the disk is all that there is to go on from.
            if (scene.oneIn(2) || Operator.probe(scene.operator().gateway()).says("until a restart")) {
                node.kill();
                Rig.start(List.of(node));
            }
        });
    }

    /** Has a standalone server die half way through an append. */
    static Injury tearLog(Scene scene) throws IOException {
        Node server = scene.operator().gateway();
        Node.Transcript log = server.listen();
        // Not the draft of a new segment, which a restart has no need to repair.
        server.disk().begin(Trouble.TEAR, "*.log");
        Await.until("the server has died", () -> !server.isAlive());
        server.disk().end(Trouble.TEAR);
        return new Injury(server.toString(), Duration.ZERO, () -> {
            Rig.start(List.of(server));
            Await.until("the server says that it has repaired its log", () -> log.says("unfinished write"));
        });
    }
}
