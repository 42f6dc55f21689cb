package io.hakes.core.worker;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.catalog.Document;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.Head;
import io.hakes.core.log.LogEntry;
import io.hakes.core.member.Node;
import io.hakes.core.member.Presence;
import io.hakes.core.member.ReplicaStatus;
import io.hakes.core.member.Routine;
import io.hakes.core.member.Service;
import io.hakes.core.stage.Call;
import io.hakes.core.stage.Stages;
import io.hakes.core.stage.Target;
import io.hakes.index.file.DurableFiles;
import io.hakes.index.kernel.Kernels;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Signal;

/** One stage of one process: holds a replica of each stream that is assigned to it, and answers calls from them. */
public final class Worker implements Stages, Service {
    private final Assignment assignment;
    private final Function<LogEntry.Announce, Stage> newStage;
    private final Shared shared;
    private final @Nullable Peers peers;
    private final Document<Catalog> catalog;
    private final Presence presence;
    private final ReplicaMeters meters;
    private final long incarnation = ThreadLocalRandom.current().nextLong();
    private final Routine housekeeping = new Routine("housekeeping", Routine.BEAT, this::keepHouse);
    private final ExecutorService background = Executors.newCachedThreadPool(
            Thread.ofPlatform().name("hakes-checkpoint-", 0).daemon().factory());

    private final Map<Key, Hosted> hosted = new ConcurrentHashMap<>();
    /** Directories that are being emptied in the background. */
    private final Set<Path> retiring = ConcurrentHashMap.newKeySet();
    /** Completes when the next look at the catalog to begin has ended. */
    private final AtomicReference<CompletableFuture<Void>> nextLook = new AtomicReference<>(new CompletableFuture<>());
    /** What kept the last look from accounting for every collection, if anything. */
    private volatile @Nullable String problem = "starting";
    /** Whether all replicas have been ready at once. After that, a new collection does not make the node unready. */
    private volatile boolean caughtUp;

    private record Key(String collection, String stream) {}

    private interface Disposal {
        void dispose(Key key, @Nullable Hosted retired, Path directory) throws IOException;
    }

    /** With no {@code peers}, a replica that meets a gap in the log has nowhere to turn. */
    public Worker(
            Assignment assignment,
            Function<LogEntry.Announce, Stage> newStage,
            Shared shared,
            @Nullable Peers peers,
            MeterRegistry registry) {
        meters = new ReplicaMeters(registry);
        this.assignment = assignment;
        this.newStage = newStage;
        this.shared = shared;
        this.peers = peers;
        catalog = Catalog.in(shared.registry());
        presence = new Presence(shared.membership(), this::describe);
    }

    @Override
    public <R> Mono<R> call(Target target, Call<R> call) {
        return Mono.defer(() -> hosted.get(keyOf(target)) instanceof Hosted found
                        && found.replica.stageIfReached(target) instanceof Stage stage
                ? answer(stage, call)
                : find(target)
                        .flatMap(replica -> replica.reach(target, assignment.patience()))
                        .flatMap(reached -> answer(reached, call)));
    }

    public List<Path> checkpointFiles(String collection, String stream) throws IOException {
        Hosted found = hosted.get(new Key(collection, stream));
        return found == null ? List.of() : found.checkpoints.files();
    }

    @Override
    public Optional<String> unreadiness() {
        if (problem instanceof String reason) {
            return Optional.of(reason);
        }
        List<ReplicaStatus> replicas =
                hosted.values().stream().map(Hosted::status).toList();
        Optional<String> reason = replicas.stream()
                .map(ReplicaStatus::problem)
                .filter(Objects::nonNull)
                .findFirst();
        reason = reason.or(() -> replicas.stream()
                .filter(replica -> !replica.ready() && (!caughtUp || replica.applied() > 0 || replica.lag() > 0))
                .findFirst()
                .map(replica -> replica.stream().label() + " is catching up"));
        caughtUp = caughtUp || reason.isEmpty();
        return reason;
    }

    @Override
    public void join() {
        presence.start();
        housekeeping.start();
    }

    @Override
    public void leave() {
        presence.close();
    }

    @Override
    public void close() {
        housekeeping.close();
        hosted.values().forEach(Hosted::stop);
        hosted.values().forEach(each -> each.close(ErrorCode.UNAVAILABLE.because("the worker is shutting down")));
        background.close();
    }

    private Node describe() {
        String address = shared.address().get();
        int number = requireNonNullElse(assignment.number(), 0);
        List<ReplicaStatus> replicas =
                hosted.values().stream().map(Hosted::status).toList();
        String id = assignment.role().label() + "@" + address;
        return new Node(
                id,
                incarnation,
                assignment.role(),
                number,
                address,
                unreadiness().isEmpty(),
                Kernels.get().name(),
                replicas,
                problem);
    }

    @SuppressWarnings("unchecked") // A stage answers each call with the type that the call declares.
    private static <R> Mono<R> answer(Stage stage, Call<R> call) {
        return (Mono<R>) (call instanceof Call.Measure ? Mono.just(stage.size()) : stage.answer(call));
    }

    private static Key keyOf(Target target) {
        return new Key(target.collection(), target.stream().name());
    }

    private Mono<Replica> find(Target target) {
        Key key = keyOf(target);
        if (hosted.get(key) instanceof Hosted found) {
            return Mono.just(found.replica);
        }
        // The stream may be newer than our last look.
        Mono<Void> looked = Mono.fromFuture(requireNonNull(nextLook.get()), true);
        housekeeping.wake();
        return looked.then(Mono.fromSupplier(() -> {
            if (hosted.get(key) instanceof Hosted found) {
                return found.replica;
            }
            throw ErrorCode.STALE.because(target.stream().label() + " of this collection is not on this worker");
        }));
    }

    private void keepHouse() throws IOException {
        hosted.values().forEach(each -> each.checkpointIfDue(background));
        CompletableFuture<Void> look = requireNonNull(nextLook.getAndSet(new CompletableFuture<>()));
        Chores chores = new Chores();
        try {
            matchCatalog(chores);
        } finally {
            look.completeAsync(() -> null);
        }
        hosted.values().forEach(each -> chores.attempt(() -> each.trim(shared.log(), presence.members())));
        chores.throwFirstFailure();
    }

    private void matchCatalog(Chores chores) throws IOException {
        Catalog names = catalog.read().blockOptional().orElseThrow();
        Map<String, Signal<Head>> heads = requireNonNull(Flux.fromIterable(names.ids())
                .flatMap(id -> shared.log().head(id).materialize().map(head -> Map.entry(id, head)))
                .collectMap(Map.Entry::getKey, Map.Entry::getValue)
                .block());
        String trouble = null;
        for (Map.Entry<String, Signal<Head>> collection : heads.entrySet()) {
            String id = collection.getKey();
            if (collection.getValue().get() instanceof Head head) {
                Disposal ofUnlisted = assignment.role() == Role.REFINE ? this::rescue : this::delete;
                chores.attempt(() -> host(id, head.state().streams()));
                chores.attempt(() -> retire(id, head.state()::hasRetired, this::delete));
                chores.attempt(() -> retire(id, head.state()::predates, ofUnlisted));
            } else if (!names.drafts().containsKey(id) && !hosts(id)) {
                Throwable cause = collection.getValue().getThrowable();
                trouble = "the log of collection " + id
                        + (cause == null ? " is missing" : " cannot be read: " + HakesException.describe(cause));
            }
        }
        for (Path directory : DurableFiles.list(assignment.directory())) {
            String id = directory.getFileName().toString();
            if (names.dropped().contains(id)) {
                chores.attempt(() -> retire(id, _ -> true, this::delete));
                chores.attempt(() -> deleteIfEmpty(directory));
            } else if (!heads.containsKey(id) && Files.isDirectory(directory) && !id.equals("lost+found")) {
                trouble = directory + " holds a collection that the catalog has neither listed nor dropped: the catalog"
                        + " has lost data, or belongs to another database";
            }
        }
        // Only a look that went through clears a problem, so a worker that cannot host a collection does not start.
        if (trouble != null || !chores.anyFailed()) {
            problem = trouble;
        }
        meters.update(
                hosted.values().stream().map(Hosted::status).toList(),
                names.collections().entrySet().stream()
                        .collect(Collectors.toMap(Map.Entry::getValue, Map.Entry::getKey)));
    }

    private boolean hosts(String collection) {
        return hosted.keySet().stream().anyMatch(key -> key.collection().equals(collection));
    }

    /** Starts replicas of the streams that are ours. */
    private void host(String collection, List<StreamId> streams) throws IOException {
        for (StreamId stream : streams) {
            if (assignment.includes(stream) && !hosted.containsKey(new Key(collection, stream.name()))) {
                Path directory = assignment.directory().resolve(collection, stream.name());
                DurableFiles.createDirectories(directory);
                Replica replica = new Replica(collection, stream);
                Checkpoints checkpoints = new Checkpoints(directory, replica, newStage, assignment.checkpoints());
                Follower follower =
                        new Follower(replica, checkpoints, shared, presence::members, peers, assignment.rescued());
                hosted.put(new Key(collection, stream.name()), new Hosted(replica, checkpoints, follower));
            }
        }
    }

    /** Stops hosting some of a collection's streams, and disposes of their directories in the background. */
    private void retire(String collection, Predicate<String> streams, Disposal disposal) throws IOException {
        for (Path directory : DurableFiles.list(assignment.directory().resolve(collection))) {
            Key key = new Key(collection, directory.getFileName().toString());
            if (streams.test(key.stream()) && retiring.add(directory)) {
                Hosted retired = hosted.remove(key);
                background.execute(() -> {
                    try {
                        disposal.dispose(key, retired, directory);
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    } finally {
                        retiring.remove(directory);
                    }
                });
            }
        }
    }

    private void delete(Key key, @Nullable Hosted retired, Path directory) throws IOException {
        if (retired != null) {
            retired.retire();
        }
        DurableFiles.deleteTree(directory);
    }

    /** The log has lost the write that opened this shard, and the other shards may have given up its points. */
    private void rescue(Key key, @Nullable Hosted retired, Path directory) throws IOException {
        if (retired != null) {
            retired.rescue();
            retired.retire();
        }
        Rescue.move(directory, assignment.rescued().resolve(key.collection(), "unlisted-" + UUID.randomUUID()));
    }

    private static void deleteIfEmpty(Path directory) throws IOException {
        if (DurableFiles.list(directory).isEmpty()) {
            Files.deleteIfExists(directory);
        }
    }
}
