package io.hakes.core.worker;

import static java.util.Objects.requireNonNull;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.catalog.Document;
import io.hakes.core.collection.Role;
import io.hakes.core.error.DataLossException;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.EntryCodec;
import io.hakes.core.log.Head;
import io.hakes.core.log.LogReader;
import io.hakes.core.log.LogRecord;
import io.hakes.core.log.Position;
import io.hakes.core.log.WriteLog;
import io.hakes.core.member.Member;
import io.hakes.core.member.Node;
import io.hakes.core.member.ReplicaStatus;
import io.hakes.core.member.Routine;
import io.hakes.index.CorruptFileException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one replica in step with the log, on a thread of its own. An entry is applied only if it names the replica's
 * position as its predecessor, so the replica never serves across a gap or from a history that the log has lost.
 */
final class Follower {
    private static final Logger LOG = LoggerFactory.getLogger(Follower.class);
    /** Each try at an entry that cannot be applied loads the checkpoint again, so the tries grow rare. */
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);

    private final Replica replica;
    private final Checkpoints checkpoints;
    private final WriteLog log;
    private final Document<Catalog> catalog;
    private final Supplier<List<Member>> members;
    private final @Nullable Peers peers;
    private final Path rescued;
    private final Routine routine;
    /** What was wrong with this replica's own checkpoint, for the message if nothing makes up for it. */
    private String damage = "";
    /** How often a copy from each peer has failed, so that one whose own files are damaged is not asked for ever. */
    private final Map<String, Integer> failedCopies = new HashMap<>();
    /** The last write that could not be applied, and the pause after the latest try at it. */
    private long failedWrite;

    private Duration failedWritePause = Duration.ZERO;

    /** If the log loses writes, a refine shard's points are kept under {@code rescued}. */
    Follower(
            Replica replica,
            Checkpoints checkpoints,
            Shared shared,
            Supplier<List<Member>> members,
            @Nullable Peers peers,
            Path rescued) {
        this.replica = replica;
        this.checkpoints = checkpoints;
        this.rescued = rescued;
        log = shared.log();
        catalog = Catalog.in(shared.registry());
        this.members = members;
        this.peers = peers;
        routine = new Routine(
                replica.stream().name() + "-" + replica.collection(), Routine.BEAT.multipliedBy(2), this::run);
    }

    Routine routine() {
        return routine;
    }

    private void run() throws IOException {
        try {
            if (replica.tables() == null) {
                load();
            }
            // Following checks this too, but gets that far only if the log is within reach.
            checkpoints.requireUndamaged();
            while (!follow(requireNonNull(replica.tables()))) {
                copyFromPeer();
            }
        } catch (DataLossException e) {
            replica.fail(e);
            rescue();
            throw e;
        } catch (HakesException e) {
            // Either the replica has been failed already, or the log is out of reach and what it has is still true.
            if (!(ErrorCode.STALE.matches(e) && retireIfDropped())) {
                throw e;
            }
        } catch (NoSuchFileException e) {
            if (!retireIfDropped()) {
                throw fail(HakesException.describe(e), e);
            }
        } catch (IOException | RuntimeException | OutOfMemoryError | InternalError e) {
            throw fail(HakesException.describe(e), e);
        }
    }

    /** The filter stage has nothing that cannot be made again from the shards. */
    void rescue() throws IOException {
        Position applied = replica.tables() instanceof Tables tables ? tables.position() : Position.START;
        if (replica.stream().role() == Role.REFINE && applied.sequence() > 0) {
            checkpoints.rescue(rescued.resolve(
                    replica.collection(),
                    applied.sequence() + "-" + Long.toHexString(applied.batch()),
                    replica.stream().name()));
        }
    }

    private void load() throws IOException {
        try {
            checkpoints.load();
        } catch (CorruptFileException e) {
            LOG.error("{}; looking for the data in the log and on other replicas", e.getMessage());
            damage = e.getMessage() + "; ";
        } catch (HakesException e) {
            throw fail(HakesException.describe(e), e);
        }
    }

    /** Applies entries until told to stop, or returns false on finding that the next one has been trimmed. */
    private boolean follow(Tables tables) throws IOException {
        try (LogReader reader = log.read(
                replica.collection(), replica.stream(), tables.position().sequence())) {
            OptionalLong head = head(tables);
            long goal = head.orElse(0);
            long looked = System.nanoTime();
            while (head.isPresent() && !routine.isClosed()) {
                checkpoints.requireUndamaged();
                boolean behind = tables.position().sequence() < head.getAsLong();
                if (!behind) {
                    replica.advanced(head.getAsLong(), true);
                }
                List<LogRecord> records = reader.next(behind ? Duration.ZERO : Routine.BEAT);
                if (behind && records.isEmpty()) {
                    return head(tables).isEmpty();
                }
                if (!records.stream().allMatch(record -> EntryCodec.isWrite(record.entry()))) {
                    // The generations may have changed, and a checkpoint must not record the ones from before.
                    head = head(tables);
                    if (head.isEmpty()) {
                        return true;
                    }
                }
                for (LogRecord record : records) {
                    if (!apply(tables, record)) {
                        return false;
                    }
                    replica.advanced(head.getAsLong(), record.position().sequence() >= goal);
                }
                if (System.nanoTime() - looked > Routine.BEAT.toNanos()) {
                    head = head(tables);
                    looked = System.nanoTime();
                }
            }
            return true;
        }
    }

    private boolean apply(Tables tables, LogRecord record) {
        if (record.previous().sequence() > tables.position().sequence()) {
            return false;
        }
        if (!record.previous().equals(tables.position())) {
            throw diverged(tables, "holds another write " + tables.position().sequence());
        }
        try {
            tables.apply(record);
            return true;
        } catch (RuntimeException | OutOfMemoryError | InternalError e) {
            // The last is what reading a mapped file gives, if the disk fails or the file has been cut short.
            replica.reset(null);
            long write = record.position().sequence();
            throw fail(
                    "write " + write + " cannot be applied: " + HakesException.describe(e) + "; the next try is in "
                            + backOff(write).toSeconds() + " s",
                    e);
        }
    }

    private Duration backOff(long write) {
        Duration pause = write == failedWrite ? failedWritePause.multipliedBy(2) : Duration.ofSeconds(1);
        failedWrite = write;
        failedWritePause = pause.compareTo(LONGEST_PAUSE) < 0 ? pause : LONGEST_PAUSE;
        routine.pauseOnceFor(failedWritePause);
        return failedWritePause;
    }

    /** Returns the log's last sequence number, or nothing if this stream has been retired. */
    private OptionalLong head(Tables tables) {
        Head head = log.head(replica.collection()).blockOptional().orElse(null);
        Position ours = tables.position();
        if (head == null) {
            if (!retireIfDropped()) {
                throw diverged(tables, "is gone");
            }
            return OptionalLong.empty();
        }
        if (head.sequence() <= ours.sequence() && !head.position().equals(ours)) {
            throw diverged(
                    tables,
                    "now ends at " + (head.sequence() == ours.sequence() ? "another write " : "write ")
                            + head.sequence());
        }
        tables.belongTo(head.state());
        return head.state().streams().contains(replica.stream())
                ? OptionalLong.of(head.sequence())
                : OptionalLong.empty();
    }

    /** Tells whether the log was meant to vanish. A drop changes the catalog first, so this cannot miss one. */
    private boolean retireIfDropped() {
        boolean dropped = catalog.read().blockOptional().orElseThrow().dropped().contains(replica.collection());
        if (dropped) {
            replica.fail(ErrorCode.STALE.because("the collection has been dropped"));
        }
        return dropped;
    }

    private void copyFromPeer() throws IOException {
        Tables tables = requireNonNull(replica.tables());
        long applied = tables.position().sequence();
        replica.reset(tables);
        Optional<Node> peer = members.get().stream()
                .filter(Member::present)
                .map(Member::node)
                .filter(node -> covered(node) > applied)
                .max(Comparator.comparingInt((Node node) -> -failedCopies.getOrDefault(node.address(), 0))
                        .thenComparingLong(this::covered));
        if (peers == null || peer.isEmpty()) {
            throw fail(
                    damage + "write " + (applied + 1) + " has been trimmed from the log, and no other replica has a"
                            + " checkpoint that covers it; start one that has, or restore a backup or a salvage",
                    null);
        }
        LOG.info(
                "Copying {} from {}, since the log no longer holds write {}",
                replica.stream().label(),
                peer.get().address(),
                applied + 1);
        // No longer failed, so that the others keep the log for us.
        replica.advanced(covered(peer.get()), false);
        try {
            checkpoints.copyFrom(peers, peer.get().address());
        } catch (IOException | RuntimeException e) {
            failedCopies.merge(peer.get().address(), 1, Integer::sum);
            throw fail("the copy from " + peer.get().address() + " failed: " + HakesException.describe(e), e);
        }
        failedCopies.clear();
        damage = "";
    }

    private long covered(Node node) {
        return node.replica(replica.collection(), replica.stream())
                .filter(ReplicaStatus::ready)
                .map(ReplicaStatus::checkpointed)
                .orElse(0L);
    }

    private DataLossException diverged(Tables tables, String finding) {
        return new DataLossException(replica.stream().label()
                + " cannot serve: the log has lost acknowledged writes: this replica has applied write "
                + tables.position().sequence() + ", but the log " + finding);
    }

    private HakesException fail(String reason, @Nullable Throwable cause) {
        String detail = replica.stream().label() + " cannot serve: " + reason;
        HakesException failure =
                cause == null ? ErrorCode.UNAVAILABLE.because(detail) : ErrorCode.UNAVAILABLE.because(detail, cause);
        replica.fail(failure);
        return failure;
    }
}
