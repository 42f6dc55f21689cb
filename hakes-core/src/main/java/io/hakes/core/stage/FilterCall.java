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
 * The calls that a filter group serves, and their responses. Responses name rows by row key, and give the sequence
 * number of the snapshot that they were read from.
 *
 * @param <R> the response
 */
public sealed interface FilterCall<R> extends StageCall<R> {

    /** A response that gives the sequence number of the snapshot that it was read from. */
    interface Sequenced {
        long sequence();
    }

    /**
     * Finds the candidates for some vector queries.
     *
     * @param queries all answered from one snapshot
     * @param version the search parameters to use, or {@link #ACTIVE}
     * @param sharded whether there are several refine shards, so that the response must give each row's shard
     * @param maxKeys the most candidates that one query may list. Once the response has that many in all, the remaining
     *     queries are left unanswered
     */
    record Search(List<Query> queries, int version, boolean sharded, int maxKeys) implements FilterCall<Found> {
        public static final int ACTIVE = 0;

        @Override
        public boolean isHeavy() {
            return queries.size() != 1 || queries.getFirst().isHeavy();
        }
    }

    /** One search. With no plan it is exact: the vector is left empty, and every match is a candidate. */
    record Query(
            float[] vector,
            int k,
            @Nullable ScanPlan plan,
            @Nullable MetadataFilter filter) {

        /**
         * A search whose refining will be heavy is heavy from the start. Otherwise a flood of them would pass the
         * filter stage quickly, and then wait for the refine stage with all their candidates in memory.
         */
        private boolean isHeavy() {
            return plan == null
                    ? filter != null
                    : Math.max(k, plan.least(k).candidates()) > RefineCall.Rank.FEW_CANDIDATES;
        }
    }

    /**
     * One group's response to a {@link Search}.
     *
     * @param sequence the sequence number of its snapshot
     * @param candidates one element for each query that was answered, which is null if every live row is a candidate.
     *     At least the first query is answered; those that did not fit must be sent again
     * @param slices normally 1. If it is more, only the first query is answered, with only the first {@link Slice} of
     *     its candidates
     * @param partitionsScanned for each query that is answered
     * @param codesScanned likewise
     * @param far the positions, ascending, of the queries whose metadata filter left only points far from the query.
     *     Their candidates are ranked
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
     * Lists one of several slices of the rows that matched a metadata filter at sequence number {@code at}. It fails as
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

    /** One group's term statistics, in response to {@link CountTerms}. */
    record CountedTerms(long sequence, TextStatistics statistics) implements Sequenced {}

    /**
     * Finds the k best matches of a keyword query.
     *
     * @param statistics the term statistics of the whole collection, or null if this is its only group
     * @param onlyKey if set, each hit carries its metadata values for this key. Hits carry no other content
     * @param maxBytes a larger response is refused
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

    /** Finds the live rows of these ids. */
    record Lookup(List<String> ids) implements FilterCall<Located> {
        @Override
        public boolean isHeavy() {
            return ids.size() > 100;
        }
    }

    /** Reads a {@link ScrollPage}. Its positions are returned in {@link Located#origins}. */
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

    /** Rows with their positions in the ordering, and whether the group has no more after them. */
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

    /** The tenants and their counts, in order of name. */
    record CountedTenants(long sequence, List<TenantCount> tenants) implements Sequenced {}

    /**
     * Counts the matching points for each value of a metadata key, starting with the first value after {@code after}.
     */
    record CountValues(@Nullable MetadataFilter filter, String key, byte[] after)
            implements FilterCall<CountedValues> {}

    /** One page of results for {@link CountValues}. */
    record CountedValues(long sequence, ValueCounts page) implements Sequenced {}

    /**
     * Lists the ids of up to {@code limit} matches, for a write.
     *
     * @param patch the patch, if the write is an update. The call fails if it would take a point past the limit on
     *     metadata
     */
    record Select(
            MetadataFilter filter, int limit, @Nullable MetadataPatch patch, MetadataLimit metadataLimit)
            implements FilterCall<Selected> {}

    /** The ids that matched and, if there is a patch, the size that it gives to the metadata of each. */
    record Selected(long sequence, List<String> ids, int[] patchedBytes) implements Sequenced {}

    /** Lists the ids of up to {@code limit} points that have expired, and have yet to be deleted. */
    record FindExpired(int limit) implements FilterCall<Expired> {}

    /** The expired ids, and the bounds on the lifetimes of the points that have not expired. */
    record Expired(long sequence, List<String> ids, LifetimeBounds others) {}

    /** Fetches the table's insert parameters, encoded. */
    record ReadInsertParameters() implements FilterCall<byte[]> {}

    /** Fetches a stored version of the search parameters, encoded. */
    record ReadSearchParameters(int version) implements FilterCall<byte[]> {}

    /** Counts the live points that are nearest to each partition. */
    record CountPartitions() implements FilterCall<int[]> {}
}
