package io.hakes.filter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.log.LogEntry;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.StageCall;
import io.hakes.core.stage.StoredPoint;
import io.hakes.core.text.Languages;
import io.hakes.core.worker.ComputePools;
import io.hakes.core.worker.StageTable;
import io.hakes.index.filter.Candidates;
import io.hakes.index.filter.FilterIndex;
import io.hakes.index.filter.FilterTable;
import io.hakes.index.filter.Matches;
import io.hakes.index.filter.TenantCount;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.params.Code;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.ReducedQuery;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.rows.RowStore;
import io.hakes.index.rows.SlotMap;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.search.CandidateSelector;
import io.hakes.index.search.FacetCollector;
import io.hakes.index.search.KeywordSearch;
import io.hakes.index.search.OrderedPage;
import io.hakes.index.search.ScrollPage;
import io.hakes.index.search.Selection;
import io.hakes.index.segment.Expiry;
import io.hakes.index.task.YieldPoint;
import io.hakes.index.text.NoTextIndexException;
import io.hakes.index.tune.Replay;
import io.micrometer.core.instrument.DistributionSummary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Answers {@link FilterCall}s from the {@link FilterTable} of one generation in one filter group. It also holds that
 * generation's insert and search parameters. A replica owns it, and each call reads one snapshot on a thread of
 * {@link ComputePools}.
 */
final class FilterStageTable implements StageTable {
    private final LogEntry.Announce announcement;
    private final @Nullable InsertParameters insertParameters;
    private final FilterTable table;
    private final ComputePools pools;
    private final DistributionSummary batchSizes;
    private volatile ParameterSets searchParameters = ParameterSets.NONE;

    FilterStageTable(LogEntry.Announce announcement, ComputePools pools, DistributionSummary batchSizes) {
        this.announcement = announcement;
        this.pools = pools;
        this.batchSizes = batchSizes;
        byte[] encoded = announcement.insertParameters();
        insertParameters = encoded.length == 0 ? null : InsertParameters.fromBytes(encoded);
        table = new FilterTable(
                insertParameters,
                announcement.language() instanceof String language ? Languages.analyzer(language) : null);
    }

    @Override
    public FilterTable table() {
        return table;
    }

    @Override
    public long parameterBytes() {
        if (insertParameters == null) {
            return 0;
        }
        long eachSet = SearchParameters.heapBytes(
                insertParameters.dimension(), insertParameters.reducedDimension(), insertParameters.partitions());
        return announcement.insertParameters().length
                + eachSet * (1 + searchParameters.versions().size());
    }

    @Override
    public void configure(LogEntry.Parameters parameters) {
        searchParameters = searchParameters.with(parameters);
    }

    @Override
    public List<Supplier<LogEntry>> setupEntries() {
        List<Supplier<LogEntry>> entries = new ArrayList<>(List.of(() -> announcement));
        entries.addAll(searchParameters.setupEntries(announcement.table()));
        return entries;
    }

    @Override
    public Mono<?> answer(CallTarget target, StageCall<?> call) {
        return pools.run(call.isHeavy(), () -> {
            try (Snapshot<FilterIndex> latest = table.acquire()) {
                long at = target.maxSequence() < latest.earliestView()
                        ? latest.sequence()
                        : Math.min(target.maxSequence(), latest.sequence());
                return compute((FilterCall<?>) call, latest.view(at, target.expiry()), target.expiry());
            } catch (NoTextIndexException e) {
                throw ErrorCode.INVALID_REQUEST.because(
                        "filter has $text, but the collection has no text index, or is still building it", e);
            }
        });
    }

    private Object compute(FilterCall<?> call, Snapshot<FilterIndex> snapshot, Expiry expiry) {
        return switch (call) {
            case FilterCall.Search search -> search(snapshot, search);
            case FilterCall.CountTerms count ->
                new FilterCall.CountedTerms(
                        snapshot.sequence(), KeywordSearch.statistics(snapshot, count.text(), count.tenant()));
            case FilterCall.CountTenants(String after, int limit) ->
                new FilterCall.CountedTenants(snapshot.sequence(), TenantCount.list(snapshot, after, limit));
            case FilterCall.SearchKeywords search -> searchKeywords(snapshot, search);
            case FilterCall.Trace trace ->
                trace.probes().stream()
                        .map(probe -> Replay.of(snapshot, searchParameters.get(trace.version()), probe))
                        .toList();
            case FilterCall.Encode encode -> encode(encode.vectors());
            case FilterCall.Lookup lookup ->
                locate(
                        snapshot,
                        lookup.ids().stream()
                                .mapToInt(snapshot::find)
                                .filter(slot -> slot != SlotMap.ABSENT)
                                .toArray());
            case FilterCall.Slice slice -> slice(snapshot, slice);
            case FilterCall.Scroll scroll -> {
                ScrollPage page = ScrollPage.read(snapshot, scroll.filter(), scroll.from(), scroll.limit());
                yield new FilterCall.Located(snapshot.sequence(), rows(snapshot, page.slots(), true), page.positions());
            }
            case FilterCall.OrderedScroll scroll -> {
                OrderedPage page = OrderedPage.read(
                        snapshot, scroll.filter(), scroll.ordering(), scroll.after(), scroll.begun(), scroll.limit());
                yield new FilterCall.Ordered(
                        snapshot.sequence(), rows(snapshot, page.slots(), true), page.positions(), page.last());
            }
            case FilterCall.Count count ->
                new FilterCall.Counted(snapshot.sequence(), new Matches(snapshot, count.filter()).count());
            case FilterCall.CountValues count ->
                new FilterCall.CountedValues(
                        snapshot.sequence(),
                        FacetCollector.count(snapshot, count.filter(), count.key(), count.after()));
            case FilterCall.Select select -> select(snapshot, select);
            case FilterCall.FindExpired(int limit) ->
                new FilterCall.Expired(
                        snapshot.sequence(), ids(snapshot, snapshot.expired(expiry, limit)), snapshot.lifetimes());
            case FilterCall.ReadInsertParameters _ -> announcement.insertParameters();
            case FilterCall.ReadSearchParameters read ->
                searchParameters.get(read.version()).toBytes();
            case FilterCall.CountPartitions _ -> countPartitions(snapshot);
        };
    }

    private FilterCall.Found search(Snapshot<FilterIndex> snapshot, FilterCall.Search search) {
        List<float[]> scanning = new ArrayList<>();
        for (FilterCall.Query query : search.queries()) {
            if (query.plan() != null) {
                scanning.add(query.vector());
            }
        }
        SearchParameters parameters = scanning.isEmpty() ? null : searchParameters.get(search.version());
        ReducedQuery[] reduced = parameters == null ? new ReducedQuery[0] : reduce(parameters, scanning);

        CandidateSelector selector = new CandidateSelector(snapshot, search.maxKeys());
        List<FilterCall.@Nullable Rows> candidates = new ArrayList<>();
        int[] partitionsScanned = new int[search.queries().size()];
        long[] codesScanned = new long[search.queries().size()];
        long keys = 0;
        int[] far = {};
        int next = 0;
        for (int i = 0; i < search.queries().size() && keys < search.maxKeys(); i++) {
            FilterCall.Query query = search.queries().get(i);
            Selection selection = query.plan() instanceof ScanPlan plan
                    ? selector.scan(requireNonNull(parameters), reduced[next++], plan, query.k(), query.filter())
                    : selector.exact(query.filter());
            if (selection instanceof Selection.Sliced sliced) {
                // A sliced query needs a call of its own, so unless it is the first, the response ends before it.
                if (i == 0) {
                    return firstSlice(snapshot, query, sliced, search.sharded());
                }
                break;
            }
            codesScanned[i] = selection.codesScanned();
            if (selection instanceof Selection.Listed(Candidates found)) {
                if (found.far()) {
                    far = Arrays.copyOf(far, far.length + 1);
                    far[far.length - 1] = i;
                }
                partitionsScanned[i] = found.partitionsScanned();
                candidates.add(rows(snapshot, found.slots(), search.sharded()));
                keys += found.slots().length;
            } else {
                candidates.add(null);
            }
        }
        return new FilterCall.Found(snapshot.sequence(), candidates, 1, partitionsScanned, codesScanned, far);
    }

    private static FilterCall.KeywordHits searchKeywords(
            Snapshot<FilterIndex> snapshot, FilterCall.SearchKeywords search) {
        RowStore rows = snapshot.rows();
        List<StoredPoint> hits = new ArrayList<>();
        long bytes = 0;
        for (KeywordSearch.Match match : KeywordSearch.run(
                snapshot, search.text(), search.statistics(), search.filter(), search.k(), search.after())) {
            int slot = match.slot();
            Metadata values = search.onlyKey() instanceof String key
                    ? Metadata.wrap(rows.metadata(slot)).only(key)
                    : null;
            int size = values == null ? 0 : values.size();
            bytes += size;
            StoredPoint.checkAnswerSize(bytes, search.maxBytes());
            hits.add(new StoredPoint(
                    rows.key(slot),
                    rows.origin(slot),
                    new String(match.id(), UTF_8),
                    match.score(),
                    values,
                    null,
                    null,
                    rows.lifetime(slot),
                    size));
        }
        return new FilterCall.KeywordHits(snapshot.sequence(), hits);
    }

    private static FilterCall.Found firstSlice(
            Snapshot<FilterIndex> snapshot, FilterCall.Query query, Selection.Sliced sliced, boolean sharded) {
        FilterCall.Slice first =
                new FilterCall.Slice(requireNonNull(query.filter()), snapshot.sequence(), 0, sliced.slices(), sharded);
        return new FilterCall.Found(
                snapshot.sequence(),
                List.of(slice(snapshot, first)),
                sliced.slices(),
                new int[1],
                new long[] {sliced.codesScanned()},
                new int[0]);
    }

    private static FilterCall.Rows slice(Snapshot<FilterIndex> snapshot, FilterCall.Slice slice) {
        if (snapshot.horizon() > slice.at()) {
            throw ErrorCode.STALE.because("the points as of write " + slice.at() + " have been compacted away");
        }
        int[] slots = CandidateSelector.slice(snapshot, slice.filter(), slice.at(), slice.slice(), slice.slices());
        return rows(snapshot, slots, slice.sharded());
    }

    private static FilterCall.Selected select(Snapshot<FilterIndex> snapshot, FilterCall.Select select) {
        int[] slots = new Matches(snapshot, select.filter())
                .slots()
                .limit(select.limit())
                .toArray();
        List<String> ids = ids(snapshot, slots);
        if (!(select.patch() instanceof MetadataPatch patch)) {
            return new FilterCall.Selected(snapshot.sequence(), ids, new int[0]);
        }
        int[] patchedBytes = new int[slots.length];
        for (int i = 0; i < slots.length; i++) {
            YieldPoint.reach();
            Metadata present = Metadata.wrap(snapshot.rows().metadata(slots[i]));
            patchedBytes[i] = select.metadataLimit().checkPatched(ids.get(i), present, patch);
        }
        return new FilterCall.Selected(snapshot.sequence(), ids, patchedBytes);
    }

    private static List<String> ids(Snapshot<FilterIndex> snapshot, int[] slots) {
        return Arrays.stream(slots).mapToObj(snapshot.rows()::id).toList();
    }

    /** Reduces the dimension of all the queries of a call in one matrix product, which reads the matrix only once. */
    private ReducedQuery[] reduce(SearchParameters parameters, List<float[]> queries) {
        batchSizes.record(queries.size());
        return parameters.reduce(queries.toArray(new float[0][]));
    }

    private FilterCall.Codes encode(List<float[]> vectors) {
        List<byte[]> codes = List.of(requireNonNull(insertParameters).encode(vectors.toArray(float[][]::new)));
        return new FilterCall.Codes(
                codes, codes.stream().mapToInt(Code::partition).toArray());
    }

    private int[] countPartitions(Snapshot<FilterIndex> snapshot) {
        int[] sizes = new int[requireNonNull(insertParameters).partitions()];
        new Matches(snapshot, null).slots().forEach(slot -> sizes[Code.partition(FilterTable.code(snapshot, slot))]++);
        return sizes;
    }

    private static FilterCall.Located locate(Snapshot<FilterIndex> snapshot, int[] slots) {
        long[] origins = Arrays.stream(slots).mapToLong(snapshot.rows()::origin).toArray();
        return new FilterCall.Located(snapshot.sequence(), rows(snapshot, slots, true), origins);
    }

    /**
     * Looks up the rows' shards only if there are several, since a search would otherwise not read the rows' records.
     */
    private static FilterCall.Rows rows(Snapshot<FilterIndex> snapshot, int[] slots, boolean sharded) {
        int[] shards = sharded ? FilterTable.shards(snapshot, slots) : new int[slots.length];
        return new FilterCall.Rows(FilterTable.keys(snapshot, slots), shards);
    }
}
