package io.hakes.gateway.admin;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Generation;
import io.hakes.core.collection.ParameterVersion;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogEntry;
import io.hakes.core.log.LogHead;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.MemoryEstimates;
import io.hakes.gateway.route.MemoryLedger;
import io.hakes.index.params.SearchParameters;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import reactor.core.publisher.Mono;

/**
 * Adds and activates versions of a collection's search parameters. It stores nothing itself: every change is appended
 * to the log, so all filter replicas apply it at the same sequence number.
 */
public final class ParameterAdmin {
    private final CollectionRouter router;
    private final MemoryLedger memory;

    public ParameterAdmin(CollectionRouter router, MemoryLedger memory) {
        this.memory = memory;
        this.router = router;
    }

    /** Activates a version at an operator's request. The stored vector codes do not change. */
    public Mono<Long> activate(LogHead head, int version) {
        BuiltIndex index = head.state().active().index();
        if (index == null || index.finishedVersions().stream().noneMatch(each -> each.version() == version)) {
            throw ErrorCode.PARAMETERS_NOT_FOUND.because(
                    "collection '" + head.state().name() + "' has no parameters of version " + version);
        }
        // The build of a text index copies the versions into its generation, which must not bring the old choice back.
        if (head.state().pending() instanceof Generation next
                && next.index() instanceof BuiltIndex copy
                && copy.version(version).isPresent()
                && copy.activeVersion() != version) {
            return change(head, next, now -> now.activate(version))
                    .then(Mono.error(() -> ErrorCode.STALE.because("the active version keeps changing")));
        }
        return change(head, head.state().active(), now -> now.activateManually(version));
    }

    /** Stores a new version in a generation. The base version, which is its first and is not learned, is activated. */
    public Mono<Long> add(LogHead head, Generation generation, ParameterVersion version, SearchParameters parameters) {
        requireRoom(head.state(), generation);
        BuiltIndex index = requireNonNull(generation.index()).with(version);
        return append(
                head,
                generation,
                version.learned() ? index : index.activate(version.version()),
                Map.of(version.version(), parameters.toBytes()));
    }

    /** Throws a 507 unless the filter replicas have room for one more version. */
    public void requireRoom(CollectionState state, Generation generation) {
        memory.requireRoom(
                "a version of the parameters",
                state.id(),
                MemoryEstimates.ofParameters(generation, state.settings().dimension()));
    }

    /** Changes the metadata of a generation's versions, such as their recall curves, or which version is active. */
    public Mono<Long> change(LogHead head, Generation generation, UnaryOperator<BuiltIndex> change) {
        return append(head, generation, change.apply(requireNonNull(generation.index())), Map.of());
    }

    private Mono<Long> append(LogHead head, Generation generation, BuiltIndex index, Map<Integer, byte[]> added) {
        List<Integer> kept =
                index.versions().stream().map(ParameterVersion::version).toList();
        LogEntry entry = new LogEntry.Parameters(generation.number(), added, kept, index.activeVersion());
        CollectionState state = head.state();
        Generation changed = generation.withIndex(index);
        CollectionState next = generation.number() == state.active().number()
                ? state.withGenerations(changed, state.pending())
                : state.withGenerations(state.active(), changed);
        return router.append(LogAppend.change(
                head, next, stream -> generation.groups().contains(stream) ? entry : LogEntry.NOTHING));
    }
}
