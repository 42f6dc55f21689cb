package io.hakes.core.worker;

import static java.util.Objects.requireNonNullElse;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.log.LogEntry;
import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.core.member.NodeMemory;
import io.hakes.core.member.NodeReport;
import io.hakes.core.member.ReplicaStatus;
import io.hakes.core.member.RoleLifecycle;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.StageCall;
import io.hakes.core.stage.StageTransport;
import io.hakes.core.task.PeriodicTask;
import io.hakes.index.kernel.Kernels;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Mono;

/**
 * A filter or refine worker: holds a replica of each stream that is assigned to it, and answers stage calls from them,
 * on any thread. {@link CollectionTracker} finds out which replicas there are, and {@link ReplicaCache} decides which
 * are open. A standalone server has one worker for each stage.
 */
public final class Worker implements StageTransport, RoleLifecycle {
    /** Bounds the size of a heartbeat when the logs of many collections are missing. */
    private static final int UNREADABLE_LISTED = 16;

    private final WorkerContext context;
    private final LeaseHeartbeat heartbeat;
    private final ReplicaCache cache;
    private final CollectionTracker tracker;
    private final ReplicaMeters meters;
    private final MemoryAccount.Share collectionMemory;
    private final PeriodicTask metering =
            new PeriodicTask("meters", PeriodicTask.POLL_INTERVAL.multipliedBy(4), this::updateMeters);
    private final long incarnation = ThreadLocalRandom.current().nextLong();
    private final Disposable.Swap notifications = Disposables.swap();

    /** If {@code peers} is null, a replica that meets a gap in the log cannot recover. */
    public Worker(
            WorkerAssignment assignment,
            Function<LogEntry.Announce, StageTable> tableFactory,
            ClusterServices services,
            @Nullable PeerCheckpoints peers,
            MeterRegistry registry) {
        meters = new ReplicaMeters(registry);
        heartbeat = new LeaseHeartbeat(services.membership(), this::describe);
        context = new WorkerContext(assignment, tableFactory, services, heartbeat::members, peers, new WorkerThreads());
        collectionMemory = assignment.memory().newShare();
        cache = new ReplicaCache(context);
        tracker = new CollectionTracker(context, cache);
        Gauge.builder("hakes.replicas.open", this::openReplicas)
                .description("Replicas that are in memory")
                .tag("stage", assignment.role().label())
                .register(registry);
    }

    /** Asking for a size does not count as using a replica, so that listing the collections keeps none of them open. */
    @Override
    public <R> Mono<R> call(CallTarget target, StageCall<R> call) {
        return Mono.defer(() -> {
            if (tracker.handle(target) instanceof ReplicaHandle handle
                    && handle.open instanceof OpenReplica open
                    && open.replica.tableIfReady(target) instanceof StageTable stage) {
                if (!(call instanceof StageCall.Measure)) {
                    open.markUsed();
                }
                return answer(stage, target, call);
            }
            return tracker.find(target).flatMap(handle -> openAndAnswer(handle, target, call));
        });
    }

    /** Returns how many replicas are in memory. */
    public long openReplicas() {
        return cache.openReplicas().count();
    }

    /** Returns the files of a replica's checkpoint, whether the replica is open or not. */
    public List<Path> checkpointFiles(String collection, String stream) throws IOException {
        if (tracker.catalog().get(collection) instanceof TrackedCollection tracked) {
            for (ReplicaHandle handle : tracked.handles) {
                if (handle.stream.name().equals(stream)) {
                    return Checkpointer.filesIn(context.directory(collection, handle.stream));
                }
            }
        }
        return List.of();
    }

    /**
     * A collection that cannot be served does not make the worker unready while another can be. Lost data does, since
     * that is a failure of the log or the catalog, which all the collections share.
     */
    @Override
    public Optional<String> unreadiness() {
        if (tracker.isStarting()) {
            return Optional.of(NodeReport.STARTING);
        }
        return tracker.catalog()
                .problem()
                .or(() -> cache.openReplicas()
                        .filter(open -> open.replica.isAheadOfLog())
                        .flatMap(open -> Stream.ofNullable(open.status().problem()))
                        .findFirst())
                .or(this::problemOfEveryCollection)
                .or(() -> cache.firstAwaited()
                        .map(handle -> Optional.ofNullable(handle.status())
                                .map(ReplicaStatus::problem)
                                .orElse(handle.stream.label() + " is catching up")));
    }

    @Override
    public void join() {
        heartbeat.start();
        notifications.update(context.services().log().watch(tracker));
        cache.start();
        tracker.start();
        metering.start();
    }

    @Override
    public void leave() {
        heartbeat.close();
    }

    @Override
    public void close() {
        notifications.dispose();
        metering.close();
        tracker.close();
        cache.close();
        context.threads().close();
    }

    private <R> Mono<R> openAndAnswer(ReplicaHandle handle, CallTarget target, StageCall<R> call) {
        boolean measures = call instanceof StageCall.Measure;
        if (measures && handle.sizeIfClosed(target) instanceof StageCall.Size size) {
            return cast(Mono.just(size));
        }
        return cache.openForCall(handle, !measures)
                .flatMap(open -> open.awaitTable(target, context.assignment().catchUpTimeout()))
                .flatMap(stage -> answer(stage, target, call));
    }

    private Optional<String> problemOfEveryCollection() {
        Map<String, String> problems = new HashMap<>(tracker.unreadable());
        for (ReplicaStatus status : statuses(cache.active())) {
            if (status.problem() instanceof String problem) {
                problems.put(status.collection(), problem);
            }
        }
        return problems.values().stream()
                .findFirst()
                .filter(_ -> tracker.catalog().all().stream()
                        .allMatch(collection -> problems.containsKey(collection.id) || collection.isElsewhere()));
    }

    private NodeReport describe() {
        Optional<String> problem = tracker.isStarting()
                ? Optional.of(NodeReport.STARTING)
                : tracker.catalog()
                        .problem()
                        .or(() -> tracker.unreadable().values().stream().findFirst());
        List<ReplicaStatus> replicas = statuses(cache.active());
        // Count memory after taking the statuses, so that it includes every write that they report as applied.
        cache.openReplicas().forEach(OpenReplica::countMemory);
        collectionMemory.set((long) tracker.catalog().all().size() * NodeMemory.COLLECTION_BYTES, 0, 0);
        context.memory().warnIfNearLimit();
        return new NodeReport(
                context.nodeId(),
                incarnation,
                context.assignment().role(),
                requireNonNullElse(context.assignment().number(), 0),
                context.services().address().get(),
                unreadiness().isEmpty(),
                Kernels.get().name(),
                replicas,
                cache.total(),
                context.memory().describe(),
                problem.orElse(null),
                tracker.unreadable().entrySet().stream()
                        .limit(UNREADABLE_LISTED)
                        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
    }

    /** Skips drafts, which have no name yet to label their metrics with. */
    private void updateMeters() {
        Map<String, String> ids =
                tracker.catalog().catalog().map(Catalog::collections).orElse(Map.of());
        meters.update(
                statuses(cache.metered()),
                id -> Optional.ofNullable(tracker.catalog().get(id))
                        .map(collection -> collection.name)
                        .filter(name -> id.equals(ids.get(name))));
    }

    private static List<ReplicaStatus> statuses(Stream<ReplicaHandle> handles) {
        return handles.flatMap(handle -> Stream.ofNullable(handle.status())).toList();
    }

    private static <R> Mono<R> answer(StageTable stage, CallTarget target, StageCall<R> call) {
        return cast(call instanceof StageCall.Measure ? Mono.just(stage.size()) : stage.answer(target, call));
    }

    @SuppressWarnings("unchecked") // A stage answers each call with the type that the call declares.
    private static <R> Mono<R> cast(Mono<?> answer) {
        return (Mono<R>) answer;
    }
}
