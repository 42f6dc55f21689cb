package io.hakes.core.stage;

import io.hakes.index.filter.TenantCount;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.metadata.Ordering;
import io.hakes.index.metadata.ValueCounts;
import io.hakes.index.refine.LastHit;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.search.ScrollPage;
import io.hakes.index.search.ScrollPosition;
import io.hakes.index.segment.LifetimeBounds;
import io.hakes.index.text.TextStatistics;
import io.hakes.index.tune.Probe;
import io.hakes.index.tune.Replay;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What can be asked of a filter group. Answers name versions by row key, and say at which sequence number they held.
 *
 * @param <R> the answer
 */
public sealed interface FilterCall<R> extends StageCall<R> {

    /** An answer that says which write was the last that it saw. */
    interface Sequenced {
        long sequence();
    }

    /**
     * Finds candidates.
     *
     * @param queries all answered from one snapshot
     * @param version the search parameters to use, or {@link #ACTIVE}
     * @param sharded whether there are several refine shards, so that the answer must say where each row is
     * @param maxKeys the most candidates that one query may list; once the answer has as many, it takes no more queries
     */
    record Search(List<Query> queries, int version, boolean sharded, int maxKeys) implements FilterCall<Found> {
        public static final int ACTIVE = 0;

        @Override
        public boolean isHeavy() {
            return queries.size() != 1
                    || (queries.getFirst().plan() == null && queries.getFirst().filter() != null);
        }
    }

    /** One search. With no plan it is exact: the vector is left empty, and every match is a candidate. */
    record Query(
            float[] vector,
            int k,
            @Nullable ScanPlan plan,
            @Nullable MetadataFilter filter) {}

    /**
     * What one group found.
     *
     * @param sequence the last write that it saw
     * @param candidates those of the first queries, and of at least one; null where every live row is one. The other
     *     queries did not fit, and must be asked again
     * @param slices 1 as a rule. If it is more, the first query alone is answered, with only the first {@link Slice} of
     *     its candidates
     * @param partitionsScanned for each query that is answered
     * @param codesScanned likewise
     * @param far in order, the queries whose filter left only points far away; their candidates are ranked
     */
    record Found(
            long sequence,
            List<@Nullable Rows> candidates,
            int slices,
            int[] partitionsScanned,
            long[] codesScanned,
            int[] far)
            implements Sequenced {}

    /**
     * Lists one of several slices of the rows that matched a filter at sequence number {@code at}. It fails as
     * {@code STALE} if compaction has dropped rows of that time.
     */
    record Slice(MetadataFilter filter, long at, int slice, int slices, boolean sharded) implements FilterCall<Rows> {}

    /**
     * Scans the whole table for each of these queries, for the tuner, with a stored version of the search parameters.
     */
    record Trace(List<Probe> probes, int version) implements FilterCall<List<Replay>> {}

    /** Asks for a group's part of the statistics that score a keyword query: those of one tenant, if it names one. */
    record CountTerms(String text, @Nullable String tenant) implements FilterCall<CountedTerms> {

        @Override
        public boolean isHeavy() {
            return text.length() > SearchKeywords.SHORT_TEXT;
        }
    }

    /** That part. */
    record CountedTerms(long sequence, TextStatistics statistics) implements Sequenced {}

    /**
     * Finds the k best matches of a keyword query.
     *
     * @param statistics those of the whole collection, or null if this is its only group
     * @param onlyKey the hits carry their values of this key, and nothing else of their points
     * @param maxBytes a larger answer is refused
     */
    record SearchKeywords(
            String text,
            @Nullable TextStatistics statistics,
            @Nullable MetadataFilter filter,
            int k,
            @Nullable LastHit after,
            @Nullable String onlyKey,
            long maxBytes)
            implements FilterCall<KeywordHits> {

        private static final int SHORT_TEXT = 1024;
        private static final int FEW_HITS = 1000;

        @Override
        public boolean isHeavy() {
            return text.length() > SHORT_TEXT || k > FEW_HITS;
        }
    }

    /** The matches, best first. */
    record KeywordHits(long sequence, List<StoredPoint> hits) implements Sequenced {}

    /** Row keys, each with its refine shard. */
    record Rows(long[] keys, int[] shards) {}

    /** Encodes vectors with the table's insert parameters. */
    record Encode(List<float[]> vectors) implements FilterCall<Codes> {
        @Override
        public boolean isHeavy() {
            return vectors.size() > 4;
        }
    }

    /** A code and a partition for each vector. */
    record Codes(List<byte[]> codes, int[] partitions) {}

    /** Finds the live versions of these ids. */
    record Lookup(List<String> ids) implements FilterCall<Located> {
        @Override
        public boolean isHeavy() {
            return ids.size() > 100;
        }
    }

    /** Finds a {@link ScrollPage}, whose positions come as the origins. */
    record Scroll(@Nullable MetadataFilter filter, ScrollPosition from, int limit) implements FilterCall<Located> {}

    /** Rows with their origins. */
    record Located(long sequence, Rows rows, long[] origins) implements Sequenced {}

    /** Finds an {@link io.hakes.index.search.OrderedPage}. */
    record OrderedScroll(
            @Nullable MetadataFilter filter,
            Ordering ordering,
            Ordering.@Nullable Position after,
            long begun,
            int limit)
            implements FilterCall<Ordered> {}

    /** Rows with their places, and whether they are the group's last. */
    record Ordered(long sequence, Rows rows, List<Ordering.Position> positions, boolean last) implements Sequenced {}

    /** Counts the matches. */
    record Count(@Nullable MetadataFilter filter) implements FilterCall<Counted> {

        @Override
        public boolean isHeavy() {
            return filter != null;
        }
    }

    /** The number of matches. */
    record Counted(long sequence, long count) implements Sequenced {}

    /** Counts the points of up to {@code limit} tenants whose names follow {@code after}. */
    record CountTenants(String after, int limit) implements FilterCall<CountedTenants> {}

    /** Those tenants, in order. */
    record CountedTenants(long sequence, List<TenantCount> tenants) implements Sequenced {}

    /** Counts the matches of each of a key's next values. */
    record CountValues(@Nullable MetadataFilter filter, String key, byte[] after)
            implements FilterCall<CountedValues> {}

    /** One page of those counts. */
    record CountedValues(long sequence, ValueCounts page) implements Sequenced {}

    /**
     * Lists the ids of up to {@code limit} matches, for a write.
     *
     * @param patch if the write is an update, the call fails if this would take a match past the limit on metadata
     */
    record Select(
            MetadataFilter filter, int limit, @Nullable MetadataPatch patch, MetadataLimit metadataLimit)
            implements FilterCall<Selected> {}

    /** The ids that matched and, if there is a patch, the size that it gives to the metadata of each. */
    record Selected(long sequence, List<String> ids, int[] patchedBytes) implements Sequenced {}

    /** Lists the ids of up to {@code limit} points that have expired, and have yet to be deleted. */
    record FindExpired(int limit) implements FilterCall<Expired> {}

    /** Those ids, and the bounds of the points that have not expired. */
    record Expired(long sequence, List<String> ids, LifetimeBounds others) {}

    /** Fetches the table's insert parameters, encoded. */
    record ReadInsertParameters() implements FilterCall<byte[]> {}

    /** Fetches a stored version of the search parameters, encoded. */
    record ReadSearchParameters(int version) implements FilterCall<byte[]> {}

    /** Counts the live points that are nearest to each partition. */
    record CountPartitions() implements FilterCall<int[]> {}
}
