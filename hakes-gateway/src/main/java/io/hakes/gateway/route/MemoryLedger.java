package io.hakes.gateway.route;

import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.member.Member;
import io.hakes.core.member.NodeMemory;
import io.hakes.core.member.NodeReport;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/**
 * Tracks the workers' free memory, and refuses a write before it reaches the log if it would not fit on every replica
 * that must apply it. Each gateway has one ledger. Thread-safe.
 *
 * <p>A worker's heartbeat reports the memory that it uses. The ledger adds this gateway's writes that the worker had
 * not applied at that heartbeat, so the limit also holds during a fast load and while a worker is down.
 */
public final class MemoryLedger {
    /** A live worker reports a replica within this time of a write, unless it has applied the write and gone idle. */
    private static final long NOTICE_NANOS = Duration.ofSeconds(5).toNanos();

    /** A write is briefly counted twice after it is applied, so a refused write is retried for this many heartbeats. */
    private static final int BEATS_TO_SETTLE = 4;

    private final Supplier<List<Member>> members;
    private final Retry untilSettled;
    private final Map<Key, Unapplied> unapplied = new HashMap<>();

    /** By the address of the node that lacked the memory. */
    private final RecentRefusals refusals = new RecentRefusals();

    private List<Member> seen = List.of();

    /** By address. The two workers of a standalone server are one process, with one heap. */
    private Map<String, Balance> balances = Map.of();

    /**
     * The heap, in bytes, that a change needs on each replica of one stream.
     *
     * @param retained what stays reserved until the rows are deleted
     * @param temporary what is needed only while the change is applied
     */
    public record Demand(long retained, long temporary) {
        public Demand plus(Demand other) {
            return new Demand(retained + other.retained, temporary + other.temporary);
        }
    }

    private record Key(String collection, StreamId stream) {}

    /**
     * The retained bytes of the writes that were acknowledged between two heartbeats, and their last sequence number.
     */
    private record Charge(long sequence, long bytes, long nanoTime) {}

    /** The writes that this gateway has sent to one stream, and that some replica may not have applied yet. */
    private static final class Unapplied {
        final Deque<Charge> acknowledged = new ArrayDeque<>();
        List<Balance> replicas = List.of();
        long inFlight;

        /** Whether the last charge was created after the latest heartbeat, so that further writes are added to it. */
        boolean lastIsOpen;

        void acknowledge(long sequence, long bytes) {
            Charge open = lastIsOpen ? acknowledged.removeLast() : new Charge(0, 0, 0);
            acknowledged.add(new Charge(Math.max(open.sequence(), sequence), open.bytes() + bytes, System.nanoTime()));
            lastIsOpen = true;
        }
    }

    /** One process's reported memory use, and the bytes of the writes that it has yet to apply. */
    private static final class Balance {
        final String address;
        final NodeMemory memory;
        long reported;
        long pending;

        Balance(String address, NodeMemory memory) {
            this.address = address;
            this.memory = memory;
        }

        long free() {
            return memory.limit() - reported - pending;
        }
    }

    /** {@code beat} is the interval between the members' heartbeats. */
    public MemoryLedger(Supplier<List<Member>> members, Duration beat) {
        this.members = members;
        untilSettled = Retry.fixedDelay(BEATS_TO_SETTLE, beat)
                .filter(error -> ErrorCode.MEMORY_FULL.matches(error) && hasPending())
                .onRetryExhaustedThrow((_, last) -> last.failure());
    }

    /** Runs an append, which emits its sequence number, if the workers have memory for it. Otherwise fails with 507. */
    public Mono<Long> admit(String collection, Map<StreamId, Demand> demands, Mono<Long> append) {
        if (demands.isEmpty()) {
            return append;
        }
        return Mono.defer(() -> {
                    reserve(collection, demands);
                    return append.doOnNext(sequence -> acknowledge(collection, demands, sequence))
                            .doFinally(_ -> release(collection, demands));
                })
                .retryWhen(untilSettled);
    }

    /** Throws a 507 whose message begins with {@code subject}, unless the workers have memory for these demands now. */
    public void requireRoom(String subject, String collection, Map<StreamId, Demand> demands) {
        requireRoom(subject, collection, demands, false);
    }

    /** Tells whether the last write for the node at this address was recently refused for lack of memory there. */
    public boolean hasJustRefused(String address) {
        return refusals.causes().containsKey(address);
    }

    private synchronized void requireRoom(
            String subject, String collection, Map<StreamId, Demand> demands, boolean isWrite) {
        refreshBalances();
        Map<Balance, Demand> byProcess = new HashMap<>();
        demands.forEach((stream, demand) -> entry(new Key(collection, stream))
                .replicas
                .forEach(balance -> byProcess.merge(balance, demand, Demand::plus)));
        byProcess.forEach((balance, demand) -> {
            if (demand.retained() > balance.free()) {
                HakesException refusal = full(subject, balance, demand);
                if (isWrite) {
                    refusals.refused(balance.address, refusal);
                }
                throw refusal;
            }
            if (isWrite && demand.retained() > 0) {
                refusals.accepted(balance.address);
            }
            long available = balance.memory.scratch() + balance.free() / 2;
            if (demand.temporary() > available) {
                throw ErrorCode.MEMORY_FULL.because(subject + " needs " + megabytes(demand.temporary())
                        + " while it is applied, and the node at " + balance.address + " can spare "
                        + megabytes(available) + "; send fewer points at a time, or give that node a larger heap"
                        + NodeMemory.LIMIT_HINT);
            }
        });
    }

    private synchronized boolean hasPending() {
        return balances.values().stream().anyMatch(balance -> balance.pending > 0);
    }

    private synchronized void reserve(String collection, Map<StreamId, Demand> demands) {
        requireRoom("the write", collection, demands, true);
        demands.forEach((stream, demand) -> {
            Unapplied entry = entry(new Key(collection, stream));
            entry.inFlight += demand.retained();
            entry.replicas.forEach(balance -> balance.pending += demand.retained());
        });
    }

    private synchronized void acknowledge(String collection, Map<StreamId, Demand> demands, long sequence) {
        demands.forEach(
                (stream, demand) -> entry(new Key(collection, stream)).acknowledge(sequence, demand.retained()));
    }

    /** Ends a reservation. The balances keep it until the next heartbeat, since a failed write may be in the log. */
    private synchronized void release(String collection, Map<StreamId, Demand> demands) {
        demands.forEach((stream, demand) -> entry(new Key(collection, stream)).inFlight -= demand.retained());
    }

    private Unapplied entry(Key key) {
        return unapplied.computeIfAbsent(key, _ -> {
            Unapplied entry = new Unapplied();
            chargeReplicas(key, entry);
            return entry;
        });
    }

    /** Recomputes the balances if the member list has been refreshed since the last call. */
    @SuppressWarnings("ReferenceEquality") // Each heartbeat makes a new list, and comparing contents costs too much.
    private void refreshBalances() {
        List<Member> now = members.get();
        if (now == seen) {
            return;
        }
        seen = now;
        Map<String, Balance> before = balances;
        balances = new HashMap<>();
        for (Member member : now) {
            NodeReport node = member.node();
            if (node.memory() instanceof NodeMemory memory) {
                Balance balance = balances.computeIfAbsent(node.address(), address -> new Balance(address, memory));
                // A worker that is starting has not loaded its data yet, so its previous figure still counts.
                long held = node.isLoading() && before.get(node.address()) instanceof Balance old ? old.reported : 0;
                balance.reported = Math.max(balance.reported, Math.max(held, memory.used()));
            }
        }
        unapplied.forEach(this::chargeReplicas);
        unapplied.values().removeIf(entry -> entry.inFlight == 0 && entry.acknowledged.isEmpty());
    }

    /**
     * Charges each replica of a stream for the writes that it has not applied, and drops those that all have applied.
     */
    private void chargeReplicas(Key key, Unapplied entry) {
        List<Balance> replicas = new ArrayList<>();
        int appliedByAll = entry.acknowledged.size();
        for (Member member : seen) {
            if (member.node().follows(key.collection(), key.stream())
                    && balances.get(member.node().address()) instanceof Balance balance) {
                replicas.add(balance);
                List<Charge> outstanding = entry.acknowledged.stream()
                        .dropWhile(charge -> hasApplied(member, key, charge))
                        .toList();
                balance.pending += entry.inFlight
                        + outstanding.stream().mapToLong(Charge::bytes).sum();
                appliedByAll = Math.min(appliedByAll, entry.acknowledged.size() - outstanding.size());
            }
        }
        for (int i = 0; i < appliedByAll; i++) {
            entry.acknowledged.removeFirst();
        }
        entry.replicas = replicas;
        entry.lastIsOpen = false;
    }

    private static boolean hasApplied(Member member, Key key, Charge charge) {
        return member.node()
                .replica(key.collection(), key.stream())
                // A failed replica applies nothing. If it recovers, it copies a peer that has memory for it all.
                .map(replica -> replica.problem() != null || replica.applied() >= charge.sequence())
                .orElse(member.present() && System.nanoTime() - charge.nanoTime() > NOTICE_NANOS);
    }

    private static HakesException full(String subject, Balance balance, Demand demand) {
        return ErrorCode.MEMORY_FULL.because(subject + " needs " + megabytes(demand.retained())
                + " of memory on the node at " + balance.address + ", which has "
                + megabytes(Math.max(0, balance.free())) + " left of " + megabytes(balance.memory.limit())
                + "; delete points or collections, or restart that node with a larger heap" + NodeMemory.LIMIT_HINT);
    }

    public static String megabytes(long bytes) {
        return String.format(Locale.ROOT, bytes < 10 << 20 ? "%.3f MB" : "%.0f MB", bytes / (double) (1 << 20));
    }
}
