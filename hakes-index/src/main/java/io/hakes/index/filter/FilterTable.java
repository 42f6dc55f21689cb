package io.hakes.index.filter;

import io.hakes.index.file.Decoder;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.params.Code;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.ReducedQuery;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.rows.Row;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.rows.Table;
import io.hakes.index.scan.CodePartitions;
import io.hakes.index.scan.Eligible;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.scan.ScanResult;
import io.hakes.index.scan.ScanTrace;
import io.hakes.index.segment.SegmentIndexes;
import io.hakes.index.text.TermVector;
import io.hakes.index.text.TextAnalyzer;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The codes of one generation, made by one set of insert parameters. Search parameters are not its business: each
 * search brings its own, so a swap touches nothing here. A row's payload is:
 *
 * <pre>int refine shard, the code, and with a text index the {@link TermVector} of the document</pre>
 *
 * A table without insert parameters holds ids and metadata alone, for a collection that is still searched exactly.
 */
public final class FilterTable extends Table<FilterIndex> {
    static final int CODE_AT = Integer.BYTES;

    /** Scoring this many times k' matches exactly costs about as much as the long scan that would find the best. */
    private static final int FEW_MATCHES = 48;

    public FilterTable(@Nullable InsertParameters parameters) {
        this(parameters, null);
    }

    /** With an analyzer for its queries, the table has a text index. */
    public FilterTable(@Nullable InsertParameters parameters, @Nullable TextAnalyzer analyzer) {
        super(indexes(parameters, analyzer != null), (_, slots) -> FilterIndex.over(parameters, analyzer, slots));
    }

    /** Returns about what a row adds to {@link io.hakes.index.rows.TableSize#reservedBytes} before a build. */
    public static int reservedBytesPerRow() {
        return RESERVED_BYTES_PER_SLOT;
    }

    /** The same with its code, in an index of this shape. */
    public static int reservedBytesPerRow(int reducedDimension, int assignments) {
        return RESERVED_BYTES_PER_SLOT + CodePartitions.bytesPerSlot(reducedDimension, assignments);
    }

    /** Returns the {@link Row#payload} for a code whose full vector lives on {@code shard}. */
    public static byte[] payload(int shard, byte[] code) {
        return payload(shard, code, TermVector.EMPTY);
    }

    /** The same, for a table with a text index. */
    public static byte[] payload(int shard, byte[] code, TermVector document) {
        byte[] terms = document.toBytes();
        return ByteBuffer.allocate(CODE_AT + code.length + terms.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(shard)
                .put(code)
                .put(terms)
                .array();
    }

    /** Returns the refine shard of each row. In two loops, so that the cache misses of all the rows overlap. */
    public static int[] shards(Snapshot<FilterIndex> snapshot, int[] slots) {
        MemorySegment[] segments = new MemorySegment[slots.length];
        long[] offsets = new long[slots.length];
        for (int i = 0; i < slots.length; i++) {
            snapshot.rows().locatePayload(slots[i], segments, offsets, i);
        }
        int[] shards = new int[slots.length];
        for (int i = 0; i < slots.length; i++) {
            shards[i] = segments[i].get(Decoder.INT, offsets[i]);
        }
        return shards;
    }

    /** Returns a row's code. */
    public static byte[] code(Snapshot<FilterIndex> snapshot, int slot) {
        return snapshot.index().code(snapshot.rows(), slot);
    }

    public static long[] keys(Snapshot<FilterIndex> snapshot, int[] slots) {
        long[] keys = new long[slots.length];
        Arrays.setAll(keys, i -> snapshot.rows().key(slots[i]));
        return keys;
    }

    /**
     * Returns at least {@code k} candidates, or every match if there are fewer, whatever the plan.
     *
     * @param most where every match is a candidate, the list is cut off at this length
     */
    public static Candidates search(
            Snapshot<FilterIndex> snapshot,
            SearchParameters parameters,
            ReducedQuery query,
            ScanPlan plan,
            int k,
            @Nullable MetadataFilter filter,
            int most) {
        if (filter instanceof MetadataFilter.Tenant tenant
                && TenantSearch.run(snapshot, parameters, query, plan, k, tenant, most) instanceof Candidates found) {
            return found;
        }
        CodePartitions codes = snapshot.index().codes(snapshot.rows());
        Matches matches = new Matches(snapshot, filter);
        if (filter == null) {
            ScanResult found = codes.search(parameters, query, plan, k, Eligible.most(matches));
            return new Candidates(found.slots(), found.partitionsScanned(), found.codesScanned(), false);
        }
        int count = matches.atMost();
        if (count <= (long) FEW_MATCHES * Math.max(k, plan.tuning().candidates())) {
            return new Candidates(matches.slots().limit(most).toArray(), 0, 0, false);
        }
        // A fixed tuning was chosen for all the points, and cannot know how far away the matches are.
        PassRate passing = new PassRate(matches);
        ScanResult found = codes.search(parameters, query, plan.adaptive(), k, matches.eligible(passing));
        boolean far = passing.isFarBelow((double) count / snapshot.liveAtMost());
        // How many codes of other tenants were met on the way is not for this one to know.
        long scanned =
                filter instanceof MetadataFilter.Tenant ? Math.min(count, found.codesScanned()) : found.codesScanned();
        return new Candidates(found.slots(), found.partitionsScanned(), scanned, far);
    }

    /** Records a scan of every partition. {@code accept} is asked about dead rows too. */
    public static ScanTrace trace(
            Snapshot<FilterIndex> snapshot,
            SearchParameters parameters,
            float[] query,
            int limit,
            IntPredicate accept) {
        return snapshot.index()
                .codes(snapshot.rows())
                .trace(
                        parameters,
                        parameters.reduce(query),
                        limit,
                        slot -> slot < snapshot.slots() && accept.test(slot));
    }

    private static SegmentIndexes indexes(@Nullable InsertParameters parameters, boolean text) {
        int termsAt = CODE_AT + (parameters == null ? 0 : parameters.codeBytes());
        int[] none = {};
        return new SegmentIndexes(
                true,
                parameters == null ? _ -> none : FilterTable::partitions,
                text ? payload -> TermVector.read(payload.asSlice(termsAt)) : null);
    }

    private static int[] partitions(MemorySegment payload) {
        return Code.partitions(payload.asSlice(CODE_AT, Code.HEADER_BYTES).toArray(ValueLayout.JAVA_BYTE));
    }
}
