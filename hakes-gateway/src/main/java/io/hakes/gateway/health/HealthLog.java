package io.hakes.gateway.health;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Logs each health problem once when it has lasted for a few rounds, and once when it ends. Only the periodic task of
 * {@link HealthMonitor} uses it.
 */
final class HealthLog {
    /** A rolling restart or a reconnection causes problems that are over before anyone could act on them. */
    static final int ROUNDS_BEFORE_LOGGING = 3;

    private static final Logger LOG = LoggerFactory.getLogger(HealthLog.class);

    /** The number of consecutive rounds in which each problem has been present. */
    private Map<Key, Integer> ages = Map.of();

    /** Identifies a problem across rounds. Its detail is left out, since the figures in it change. */
    private record Key(ProblemKind kind, String effect) {}

    void record(HealthReport report) {
        String status = report.status().name().toLowerCase(Locale.ROOT);
        Map<Key, Integer> now = new HashMap<>();
        for (HealthProblem problem : report.problems()) {
            Key key = new Key(problem.kind(), problem.effect());
            int age = ages.getOrDefault(key, 0) + 1;
            if (now.put(key, age) == null && age == ROUNDS_BEFORE_LOGGING) {
                LOG.atLevel(problem.kind() == ProblemKind.CATCHING_UP ? Level.INFO : Level.WARN)
                        .log(
                                "The service is {} ({}). {} {}",
                                status,
                                problem.kind().label(),
                                problem.effect(),
                                problem.detail());
            }
        }
        ages.forEach((key, age) -> {
            if (age >= ROUNDS_BEFORE_LOGGING && !now.containsKey(key)) {
                LOG.info(
                        "The service is {}. This has ended ({}): {}",
                        status,
                        key.kind().label(),
                        key.effect());
            }
        });
        ages = now;
    }
}
