package io.hakes.index.scan;

import static java.util.Objects.requireNonNull;

import io.hakes.index.Metric;
import io.hakes.index.kernel.CodeBlock;
import io.hakes.index.kernel.Kernels;
import io.hakes.index.params.Assignments;
import io.hakes.index.params.Code;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.ReducedQuery;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.task.YieldPoint;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The codes of one index, by {@link Partition}. Append-only: the owner hides a slot through the predicate that it
 * searches with. One thread appends while any number search, with no lock.
 *
 * <p>The partitions of a stored table are loaded when they are first scanned or appended to, so opening one reads no
 * code. Threads that race to load a partition make equal copies, of which the first is kept.
 */
public final class CodePartitions {

    /** About what a partition takes beside its codes: its objects, and the slack after its last block. */
    private static final int PARTITION_BYTES = 64 + CodeBlock.SLACK;

    final CodeBlock wholeBlock;
    final boolean readAhead;
    final InsertParameters parameters;

    /** Null for a partition that has not been loaded. */
    private final AtomicReferenceArray<@Nullable Partition> partitions;

    private final AtomicInteger slots;

    /** The codes in the loaded partitions. Data that has drifted from the centroids has more than its share. */
    private final AtomicLong loadedCodes;

    /** Null in partitions that were filled by appends alone. */
    final @Nullable StoredCodes stored;

    /** An empty set of partitions for the codes that these parameters make. */
    public CodePartitions(InsertParameters parameters) {
        this(parameters, true);
    }

    /** The same, with a say in whether scans use {@link ReadAhead}, for comparison. */
    public CodePartitions(InsertParameters parameters, boolean readAhead) {
        this(parameters, readAhead, 0);
    }

    private CodePartitions(InsertParameters parameters, boolean readAhead, int slots) {
        this.readAhead = readAhead;
        this.parameters = parameters;
        this.slots = new AtomicInteger(slots);
        loadedCodes = new AtomicLong();
        wholeBlock = new CodeBlock(
                Kernels.get().blockSize(),
                parameters.codeBytes() - Code.HEADER_BYTES,
                parameters.metric() == Metric.DOT);
        partitions = new AtomicReferenceArray<>(parameters.partitions());
        stored = null;
        for (int number = 0; slots == 0 && number < partitions.length(); number++) {
            partitions.setPlain(number, Partition.EMPTY);
        }
    }

    private CodePartitions(CodePartitions shared, StoredCodes stored) {
        readAhead = shared.readAhead;
        parameters = shared.parameters;
        slots = shared.slots;
        loadedCodes = shared.loadedCodes;
        wholeBlock = shared.wholeBlock;
        partitions = shared.partitions;
        this.stored = stored;
    }

    /** Returns the partitions of so many stored codes, which must be used through {@link #loadingFrom}. */
    public static CodePartitions unloaded(InsertParameters parameters, int slots) {
        return new CodePartitions(parameters, true, slots);
    }

    /** Returns about what a slot adds to {@link #bytes}: in each partition, a code with its terms and its slot. */
    public static int bytesPerSlot(int reducedDimension, int assignments) {
        int entry = Math.ceilDiv(reducedDimension, 4) + 2 * Integer.BYTES;
        return (int) Math.ceil(Assignments.mean(assignments) * entry * 33 / 32);
    }

    /** Returns a view of these very partitions, which loads those that it needs from the given codes. */
    public CodePartitions loadingFrom(StoredCodes codes) {
        return new CodePartitions(this, codes);
    }

    /** Adds the code of the next slot: 0, then 1, and so on. A code that is refused adds nothing. Writer only. */
    public void append(int slot, byte[] code) {
        if (slot != size()) {
            throw new IllegalArgumentException("the next slot is " + size() + ", not " + slot);
        }
        appendAt(slot, code);
    }

    /** As {@link #append}, but for a {@link CodeSubset}, whose slots have gaps. */
    void appendAt(int slot, byte[] code) {
        check(code);
        for (int partition : Code.partitions(code)) {
            add(partition, slot, code);
        }
        slots.set(size() + 1);
    }

    /**
     * Returns the partitions for the slots that a compaction has left, all of which must be stored. This copies slot
     * numbers and no codes. A partition in which many have gone is left to be loaded again. Writer only.
     *
     * @param newSlot gives a negative number for a slot that has gone
     */
    public CodePartitions renumbered(int count, IntUnaryOperator newSlot) {
        CodePartitions next = new CodePartitions(parameters, readAhead, count);
        for (int number = 0; count > 0 && number < partitions(); number++) {
            Partition partition = partitions.get(number);
            Partition kept = partition == null ? null : partition.renumbered(newSlot);
            next.partitions.setPlain(number, kept);
            next.loadedCodes.addAndGet(kept == null ? 0 : kept.size());
        }
        return next;
    }

    public void loadAll() {
        for (int number = 0; number < partitions(); number++) {
            YieldPoint.reach();
            partition(number);
        }
    }

    /** How many slots have been appended. */
    public int size() {
        return slots.get();
    }

    /** About the heap that the codes take when all are loaded, with the spare room that a partition has on average. */
    public long bytes() {
        long codes = Math.max(loadedCodes.get(), (long) (size() * Assignments.mean(parameters.assignments())));
        long inUse = Math.min(codes, partitions());
        long spare = Math.max(codes / 32, inUse * CodeBlock.GRAIN / 2);
        return (codes + spare) * (wholeBlock.bytes() / wholeBlock.size() + Integer.BYTES) + inUse * PARTITION_BYTES;
    }

    /** Finds the candidates for k hits. Whatever the plan, the scan goes on until it holds k or has seen all. */
    public ScanResult search(SearchParameters search, ReducedQuery query, ScanPlan plan, int k, Eligible eligible) {
        requireFit(search);
        return Scanner.ofThisThread().search(this, search, query.values(), plan, k, eligible);
    }

    /** Scans every partition for the best {@code limit} slots, and records how it went. */
    public ScanTrace trace(SearchParameters search, ReducedQuery query, int limit, IntPredicate accept) {
        return Scanner.ofThisThread().trace(this, search, query.values(), limit, accept);
    }

    void requireFit(SearchParameters search) {
        if (!search.belongTo(parameters)) {
            throw new IllegalArgumentException("the search parameters were made for another build of the index");
        }
    }

    int partitions() {
        return partitions.length();
    }

    /**
     * Returns how many partitions a filtered scan passes in the time that a {@link GatheredScan} of its matches takes,
     * or {@link Integer#MAX_VALUE} if there can be no such scan.
     */
    int breakEven(Eligible eligible) {
        if (stored == null || eligible.matches() == null) {
            return Integer.MAX_VALUE;
        }
        double meanSize = Math.max(1, size() * Assignments.mean(parameters.assignments()) / partitions());
        return (int) ((double) GatheredScan.COST * eligible.count() / meanSize);
    }

    Partition partition(int number) {
        Partition partition = partitions.get(number);
        return partition != null ? partition : load(number);
    }

    private Partition load(int number) {
        StoredCodes codes = requireNonNull(stored, "these partitions have nowhere to load from");
        // The row that the writer is about to append may be stored already.
        int[] members = Arrays.stream(codes.slotsIn(number))
                .filter(slot -> slot < size())
                .toArray();
        Partition loaded = Partition.withRoomFor(members.length, wholeBlock);
        for (int slot : members) {
            byte[] code = codes.code(slot);
            check(code);
            loaded.add(slot, code, wholeBlock);
        }
        if (partitions.compareAndExchange(number, null, loaded) instanceof Partition first) {
            return first;
        }
        loadedCodes.addAndGet(members.length);
        return loaded;
    }

    private void check(byte[] code) {
        if (code.length != parameters.codeBytes()) {
            throw new IllegalArgumentException("a code has " + parameters.codeBytes() + " bytes, not " + code.length);
        }
        for (int partition : Code.partitions(code)) {
            if (partition < 0 || partition >= partitions()) {
                throw new IllegalArgumentException("the code names a partition that this index does not have");
            }
        }
        if (!Float.isFinite(Code.bias(code) + Code.error(code) + Code.overlap(code))) {
            throw new IllegalArgumentException("the code was made from a vector that is not finite");
        }
    }

    private void add(int number, int slot, byte[] code) {
        Partition partition = partition(number).withRoom(wholeBlock);
        partition.add(slot, code, wholeBlock);
        partitions.set(number, partition);
        loadedCodes.incrementAndGet();
    }
}
