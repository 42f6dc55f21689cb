package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.Link;
import io.hakes.bench.faults.deployment.Node;
import io.hakes.core.collection.Role;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** What the proxies do. */
final class NetworkFaults {
    /** How Redis's reply to an append that it has applied begins. No other script returns "ok" and a number. */
    private static final String APPLIED = "*2\r\n$2\r\nok\r\n";

    private NetworkFaults() {}

    static Injury cut(Scene scene, Activity activity) {
        return impair(scene, activity, Link::cut);
    }

    static Injury stall(Scene scene, Activity activity) {
        return impair(scene, activity, Link::stall);
    }

    static Injury slow(Scene scene, Activity activity) {
        Duration delay = Duration.ofMillis(scene.random().nextInt(20, 400));
        return impair(scene, activity, link -> link.slow(delay));
    }

    /** The gateway must send the append again. If the link then stays down for long, it has to give up in doubt. */
    static Injury loseReply(Scene scene, Activity activity) throws IOException {
        Link link = scene.victim(Role.GATEWAY, activity).toRedis();
        link.loseReplies(scene.random().nextInt(1, 4), APPLIED);
        Await.until("the replies are lost", link::hasLostThem);
        if (scene.oneIn(2)) {
            link.cut();
        }
        return new Injury(link.toString(), scene.outage(), link::mend);
    }

    /** Strikes a node's link to Redis, the calls to it, or both. */
    private static Injury impair(Scene scene, Activity activity, Consumer<Link> harm) {
        boolean aimed = !activity.parties().isEmpty() && !scene.oneIn(3);
        Node node = scene.any(aimed ? activity.parties() : scene.rig().nodes());
        List<Link> links = node.plays(Role.GATEWAY)
                ? List.of(node.toRedis())
                : scene.any(
                        List.of(List.of(node.toRedis()), List.of(node.calls()), List.of(node.toRedis(), node.calls())));
        links.forEach(harm);
        return new Injury(links.toString(), scene.outage(), () -> links.forEach(Link::mend));
    }
}
