package io.hakes.index.scan;

import io.hakes.index.Metric;
import io.hakes.index.Tuning;
import io.hakes.index.kernel.CodeBlock;
import io.hakes.index.kernel.Kernels;
import io.hakes.index.params.Code;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.ReducedQuery;
import io.hakes.index.params.SearchParameters;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntPredicate;

/**
 * The codes of one index, by {@link Partition}. Append-only: the owner hides a slot through the predicate that it
 * searches with, and compacts by copying codes to a new instance. One thread appends while any number search, with no
 * lock.
 */
public final class CodePartitions {
    final CodeBlock wholeBlock;
    final boolean readAhead;
    private final InsertParameters parameters;
    private final AtomicReferenceArray<Partition> partitions;
    private volatile int slots;
    private volatile long bytes;

    /** An empty set of partitions for the codes that these parameters make. */
    public CodePartitions(InsertParameters parameters) {
        this(parameters, true);
    }

    /** The same, with a say in whether scans use {@link ReadAhead}, for comparison. */
    public CodePartitions(InsertParameters parameters, boolean readAhead) {
        this.readAhead = readAhead;
        this.parameters = parameters;
        this.wholeBlock = new CodeBlock(
                Kernels.get().blockSize(),
                parameters.codeBytes() - Code.HEADER_BYTES,
                parameters.metric() == Metric.DOT);
        Partition[] empty = new Partition[parameters.partitions()];
        Arrays.fill(empty, Partition.EMPTY);
        this.partitions = new AtomicReferenceArray<>(empty);
    }

    /** Adds the code of the next slot: 0, then 1, and so on. A code that is refused adds nothing. Writer only. */
    public void append(int slot, byte[] code) {
        if (slot != slots) {
            throw new IllegalArgumentException("the next slot is " + slots + ", not " + slot);
        }
        check(code);
        add(Code.partition(code), slot, code);
        if (Code.secondPartition(code) != Code.NO_PARTITION) {
            add(Code.secondPartition(code), slot, code);
        }
        slots = slot + 1;
    }

    /** How many slots have been appended. */
    public int size() {
        return slots;
    }

    /** The memory that the codes take. */
    public long bytes() {
        return bytes;
    }

    /**
     * Finds the best {@code max(tuning.candidates(), minimum)} slots that {@code accept} lets through.
     *
     * @param minimum the scan goes on, past nprobe and early termination, until it holds this many or has seen all
     * @param accept is asked only about a slot that would enter the candidates, which may be one whose append has not
     *     returned yet; it must not search
     */
    public ScanResult search(
            SearchParameters search, ReducedQuery query, Tuning tuning, int minimum, IntPredicate accept) {
        if (!search.belongTo(parameters)) {
            throw new IllegalArgumentException("the search parameters were made for another build of the index");
        }
        return Scanner.ofThisThread().search(this, search, query.values(), tuning, minimum, accept);
    }

    /** Scans every partition for the best {@code limit} slots, and records how it went. */
    public ScanTrace trace(SearchParameters search, ReducedQuery query, int limit, IntPredicate accept) {
        return Scanner.ofThisThread().trace(this, search, query.values(), limit, accept);
    }

    int partitions() {
        return partitions.length();
    }

    Partition partition(int number) {
        return partitions.get(number);
    }

    private void check(byte[] code) {
        if (code.length != parameters.codeBytes()) {
            throw new IllegalArgumentException("a code has " + parameters.codeBytes() + " bytes, not " + code.length);
        }
        int partition = Code.partition(code);
        int second = Code.secondPartition(code);
        if (partition < 0 || second < Code.NO_PARTITION || Math.max(partition, second) >= partitions()) {
            throw new IllegalArgumentException("the code names a partition that this index does not have");
        }
        if (!Float.isFinite(Code.bias(code) + Code.error(code) + Code.overlap(code))) {
            throw new IllegalArgumentException("the code was made from a vector that is not finite");
        }
    }

    private void add(int number, int slot, byte[] code) {
        Partition old = partition(number);
        Partition partition = old.withRoom(wholeBlock);
        long grown = bytes + partition.bytes() - old.bytes();
        bytes = grown;
        partition.add(slot, code, wholeBlock);
        partitions.set(number, partition);
    }
}
