package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Node;
import io.hakes.bench.faults.deployment.RedisServers;
import io.hakes.bench.faults.deployment.Rig;
import io.hakes.core.collection.Role;
import java.io.IOException;
import java.util.List;

/** SIGKILL and SIGSTOP. */
final class ProcessFaults {
    private ProcessFaults() {}

    /** A worker now and then takes its peer with it. */
    static Injury kill(Role role, Scene scene, Activity activity) {
        Node victim = scene.victim(role, activity);
        List<Node> victims = role != Role.GATEWAY && scene.oneIn(5)
                ? List.of(victim, scene.rig().peerOf(victim))
                : List.of(victim);
        victims.forEach(Node::kill);
        return new Injury(victims.toString(), scene.moment(), () -> Rig.start(victims));
    }

    static Injury pause(Role role, Scene scene, Activity activity) throws IOException {
        Node victim = scene.victim(role, activity);
        victim.signal("STOP");
        return new Injury(victim.toString(), scene.outage(), () -> victim.signal("CONT"));
    }

    static Injury killRedis(Scene scene) {
        RedisServers redis = scene.rig().redis();
        redis.kill();
        return new Injury("Redis", scene.outage(), redis::start);
    }

    static Injury pauseRedis(Scene scene) throws IOException {
        RedisServers redis = scene.rig().redis();
        redis.signal("STOP");
        return new Injury("Redis", scene.outage(), () -> redis.signal("CONT"));
    }

    static Injury killEverything(Scene scene) {
        Rig rig = scene.rig();
        rig.redis().kill();
        rig.nodes().forEach(Node::kill);
        return new Injury("every process", scene.moment(), () -> {
            rig.redis().start();
            Rig.start(rig.nodes());
        });
    }
}
