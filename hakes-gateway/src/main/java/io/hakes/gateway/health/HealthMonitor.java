package io.hakes.gateway.health;

import io.hakes.core.app.HakesProperties;
import io.hakes.core.collection.Role;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.WriteLog;
import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.core.member.Member;
import io.hakes.core.member.NodeReport;
import io.hakes.core.member.ReplicaStatus;
import io.hakes.core.task.PeriodicTask;
import io.hakes.core.wire.StageClient;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.HeadRefresher;
import io.hakes.gateway.route.MemoryLedger;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import reactor.core.publisher.Mono;

/**
 * Builds the {@link HealthReport} from this gateway's cached view of the cluster. It does so for each request to {@code
 * /v1/cluster}, and once a second on a periodic task for the gauge {@code hakes.problems} and the server's log.
 *
 * <p>A report can be built without Redis, and its cost does not grow with the number of idle collections.
 */
public final class HealthMonitor {
    /** Bounds the wait for Redis, so that an operator still gets a report when Redis is unresponsive. */
    private static final Duration REFRESH_TIMEOUT = Duration.ofSeconds(2);

    private static final Comparator<NodeHealth> NODE_ORDER = Comparator.comparing(
            NodeHealth::node,
            Comparator.comparing(NodeReport::role)
                    .thenComparingInt(NodeReport::number)
                    .thenComparing(NodeReport::address));

    private final LeaseHeartbeat heartbeat;
    private final CollectionRouter router;
    private final HeadRefresher refresher;
    private final MemoryLedger memory;
    private final ShardUsage usage;
    private final AbsentWorkerLag absentLag;
    private final ReplicaProblems replicaProblems;

    /** Null in a standalone server, whose workers are reached by method calls. */
    private final @Nullable WorkerProbes probes;

    private final HealthLog log = new HealthLog();
    private final PeriodicTask task =
            new PeriodicTask("health", PeriodicTask.POLL_INTERVAL.multipliedBy(4), this::check);
    private volatile List<HealthProblem> latest = List.of();

    HealthMonitor(
            LeaseHeartbeat heartbeat,
            CollectionRouter router,
            WriteLog writeLog,
            HeadRefresher refresher,
            MemoryLedger memory,
            ObjectProvider<StageClient> stageClient,
            HakesProperties properties,
            MeterRegistry meters) {
        this.heartbeat = heartbeat;
        this.router = router;
        this.refresher = refresher;
        this.memory = memory;
        probes = stageClient.getIfAvailable() instanceof StageClient client ? new WorkerProbes(client) : null;
        usage = new ShardUsage(probes == null);
        absentLag = new AbsentWorkerLag(router, writeLog, usage);
        replicaProblems = new ReplicaProblems(usage, this::nameOf, properties.membershipMemory());
        refresher.onHeadRead(head -> usage.update(head.state()));
        refresher.onHeadRead(absentLag::headRead);
        refresher.onDrop(usage::remove);
        refresher.onDrop(absentLag::dropped);
        for (ProblemKind kind : ProblemKind.values()) {
            Gauge.builder("hakes.problems", () -> count(kind))
                    .description("Problems that /v1/cluster shows")
                    .tag("kind", kind.label())
                    .register(meters);
        }
    }

    public void start() {
        task.start();
    }

    public void stop() {
        task.close();
        if (probes != null) {
            probes.update(List.of());
        }
    }

    /** Emits a report on the current members, or on the last known members if Redis is unavailable. */
    public Mono<HealthReport> report() {
        return heartbeat.refresh().timeout(REFRESH_TIMEOUT).onErrorComplete().then(Mono.fromSupplier(this::assess));
    }

    private void check() {
        HealthReport report = assess();
        latest = report.problems();
        log.record(report);
        if (probes != null && heartbeat.outage().isEmpty()) {
            probes.update(heartbeat.members());
            absentLag.update(heartbeat.members());
        }
    }

    private long count(ProblemKind kind) {
        return latest.stream().filter(problem -> problem.kind() == kind).count();
    }

    private HealthReport assess() {
        List<NodeHealth> nodes = heartbeat.members().stream()
                // A gateway holds no data, so one that has stopped is not a problem.
                .filter(member -> member.present() || member.node().role() != Role.GATEWAY)
                .map(this::examine)
                .sorted(NODE_ORDER)
                .toList();
        List<HealthProblem> problems = new ArrayList<>(ofThisGateway());
        if (!nodes.isEmpty()) {
            problems.addAll(replicaProblems.find(nodes));
            problems.addAll(NodeProblems.find(nodes, memory::hasJustRefused));
        }
        // The two workers of a standalone server share their memory and their disk, and so their problems.
        Set<List<Object>> seen = new HashSet<>();
        return new HealthReport(
                problems.stream()
                        .filter(problem -> seen.add(
                                List.of(problem.kind(), problem.effect(), probes == null ? "" : problem.detail())))
                        .sorted(Comparator.comparing(HealthProblem::status).reversed())
                        .toList(),
                nodes);
    }

    private NodeHealth examine(Member member) {
        NodeReport node = member.node();
        if (!member.present()) {
            return new NodeHealth(node, "it has stopped, or cannot reach Redis", absentLag.of(node));
        }
        long lag = node.replicas().stream().mapToLong(this::lagOf).max().orElse(0);
        return new NodeHealth(node, probes == null ? null : probes.failure(node).orElse(null), lag);
    }

    /** A failed replica no longer reads the log, so its lag is computed from this gateway's cached head. */
    private long lagOf(ReplicaStatus replica) {
        long head = replica.problem() == null
                ? 0
                : router.cachedHead(replica.collection()).map(LogHead::sequence).orElse(0L);
        return Math.max(replica.lag(), head - replica.applied());
    }

    private List<HealthProblem> ofThisGateway() {
        if (probes != null && heartbeat.outage().orElse(null) instanceof String cause) {
            return List.of(new HealthProblem(
                    ProblemKind.REDIS_UNAVAILABLE,
                    HealthStatus.DEGRADED,
                    null,
                    "Writes, jobs and strong reads fail with 503. Other searches go on.",
                    cause + ". Start Redis, or mend the way to it; the nodes then reconnect by themselves. Until"
                            + " then they are shown as they were last seen."));
        }
        if (refresher.isStarting()) {
            return List.of(new HealthProblem(
                    ProblemKind.CATCHING_UP,
                    HealthStatus.DEGRADED,
                    null,
                    "This gateway may not know of every problem yet.",
                    "It has just started, and is reading the collections. This ends by itself."));
        }
        Map<String, String> refusals = new TreeMap<>();
        router.refusedAppends().forEach((id, cause) -> nameOf(id).ifPresent(name -> refusals.put(name, cause)));
        return refusals.isEmpty()
                ? List.of()
                : AffectedCollections.of(refusals.keySet())
                        .problems(
                                ProblemKind.WRITES_REFUSED,
                                HealthStatus.DEGRADED,
                                "Writes to %s are being refused. Searches go on.",
                                "The last one failed: "
                                        + refusals.values().iterator().next() + ". Make room where"
                                        + " the log is kept, or bring back the replica that holds it up.");
    }

    /** Finds a collection's name in its cached head. The catalog is searched only if the log cannot be read. */
    private Optional<String> nameOf(String id) {
        if (!refresher.isListed(id)) {
            return Optional.empty();
        }
        return router.cachedHead(id)
                .map(head -> head.state().name())
                .or(() -> router.cachedCatalog().flatMap(catalog -> catalog.nameOf(id)));
    }
}
