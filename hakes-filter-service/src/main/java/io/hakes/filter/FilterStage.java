package io.hakes.filter;

import static java.util.Objects.requireNonNull;

import io.hakes.core.log.LogEntry;
import io.hakes.core.stage.Call;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.worker.Compute;
import io.hakes.core.worker.Stage;
import io.hakes.index.filter.Candidates;
import io.hakes.index.filter.FilterIndex;
import io.hakes.index.filter.FilterTable;
import io.hakes.index.filter.Matches;
import io.hakes.index.params.Code;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.ReducedQuery;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.rows.SlotMap;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.task.YieldPoint;
import io.hakes.index.tune.Replay;
import io.micrometer.core.instrument.DistributionSummary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** One generation in one filter group. */
final class FilterStage implements Stage {
    private final LogEntry.Announce announcement;
    private final @Nullable InsertParameters insertParameters;
    private final FilterTable table;
    private final Compute compute;
    private final DistributionSummary batchSizes;
    private volatile ParameterSets searchParameters = ParameterSets.NONE;

    FilterStage(LogEntry.Announce announcement, Compute compute, DistributionSummary batchSizes) {
        this.announcement = announcement;
        this.compute = compute;
        this.batchSizes = batchSizes;
        byte[] encoded = announcement.insertParameters();
        insertParameters = encoded.length == 0 ? null : InsertParameters.fromBytes(encoded);
        table = new FilterTable(insertParameters);
    }

    @Override
    public FilterTable table() {
        return table;
    }

    @Override
    public void configure(LogEntry.Parameters parameters) {
        searchParameters = searchParameters.with(parameters);
    }

    @Override
    public List<Supplier<LogEntry>> describe() {
        List<Supplier<LogEntry>> entries = new ArrayList<>(List.of(() -> announcement));
        entries.addAll(searchParameters.describe(announcement.table()));
        return entries;
    }

    @Override
    public Mono<?> answer(Call<?> call) {
        return compute.run(call.isHeavy(), () -> {
            try (Snapshot<FilterIndex> snapshot = table.acquire()) {
                return compute((FilterCall<?>) call, snapshot);
            }
        });
    }

    private Object compute(FilterCall<?> call, Snapshot<FilterIndex> snapshot) {
        return switch (call) {
            case FilterCall.Search search -> search(snapshot, search);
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
            case FilterCall.Scroll scroll ->
                locate(
                        snapshot,
                        snapshot.scroll(scroll.after(), scroll.limit(), new Matches(snapshot, scroll.filter())));
            case FilterCall.Count count -> (long) new Matches(snapshot, count.filter()).count();
            case FilterCall.Select select ->
                new FilterCall.Selected(
                        snapshot.sequence(),
                        new Matches(snapshot, select.filter())
                                .slots()
                                .limit(select.limit())
                                .mapToObj(snapshot.rows()::id)
                                .toList());
            case FilterCall.ReadInsertParameters _ -> announcement.insertParameters();
            case FilterCall.ReadSearchParameters read ->
                searchParameters.get(read.version()).toBytes();
            case FilterCall.CountPartitions _ -> countPartitions(snapshot);
        };
    }

    private FilterCall.Found search(Snapshot<FilterIndex> snapshot, FilterCall.Search search) {
        List<float[]> scanning = new ArrayList<>();
        for (FilterCall.Query query : search.queries()) {
            if (query.tuning() != null) {
                scanning.add(query.vector());
            }
        }
        SearchParameters parameters = scanning.isEmpty() ? null : searchParameters.get(search.version());
        ReducedQuery[] reduced = parameters == null ? new ReducedQuery[0] : reduce(parameters, scanning);

        List<FilterCall.@Nullable Rows> candidates = new ArrayList<>();
        long codesScanned = 0;
        int[] remote = {};
        int next = 0;
        for (FilterCall.Query query : search.queries()) {
            if (query.tuning() != null) {
                Candidates found = FilterTable.search(
                        snapshot,
                        requireNonNull(parameters),
                        reduced[next++],
                        query.tuning(),
                        query.k(),
                        query.filter());
                if (found.remote()) {
                    remote = Arrays.copyOf(remote, remote.length + 1);
                    remote[remote.length - 1] = candidates.size();
                }
                candidates.add(rows(snapshot, found.slots(), search.sharded()));
                codesScanned += found.codesScanned();
            } else if (query.filter() != null) {
                YieldPoint.reach();
                candidates.add(rows(
                        snapshot, new Matches(snapshot, query.filter()).slots().toArray(), search.sharded()));
            } else {
                candidates.add(null);
            }
        }
        return new FilterCall.Found(snapshot.sequence(), candidates, codesScanned, remote);
    }

    /** One matrix product serves all the queries of a call, and reads the matrix once. */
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

    /** A row's shard is in its record, which a search touches for no other reason. */
    private static FilterCall.Rows rows(Snapshot<FilterIndex> snapshot, int[] slots, boolean sharded) {
        int[] shards = sharded ? FilterTable.shards(snapshot, slots) : new int[slots.length];
        return new FilterCall.Rows(FilterTable.keys(snapshot, slots), shards);
    }
}
