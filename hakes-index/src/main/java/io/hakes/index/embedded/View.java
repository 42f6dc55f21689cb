package io.hakes.index.embedded;

import io.hakes.index.Metric;
import io.hakes.index.Tuning;
import io.hakes.index.filter.Candidates;
import io.hakes.index.filter.FilterIndex;
import io.hakes.index.filter.FilterTable;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.refine.KeyIndex;
import io.hakes.index.refine.LastHit;
import io.hakes.index.refine.Ranking;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.search.CandidateSelector;
import io.hakes.index.search.Effort;
import io.hakes.index.search.FacetCollector;
import io.hakes.index.search.HitOptions;
import io.hakes.index.search.HitSelector;
import io.hakes.index.search.HitSelector.Candidate;
import io.hakes.index.search.IndexProfile;
import io.hakes.index.search.Selection;
import io.hakes.index.search.Widening;
import io.hakes.index.segment.Expiry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Both stages as one write left them. Nothing that happens later disturbs it, so readers need no lock. They share one
 * object, and each closes it once for each time that it has acquired it.
 */
record View(VectorTable table, Snapshot<KeyIndex> points, Generation generation, Snapshot<FilterIndex> codes)
        implements AutoCloseable {
    /** Adds a user, unless the memory has been released. Then the caller needs a newer view. */
    boolean tryRetain() {
        if (!points.tryRetain()) {
            return false;
        }
        if (codes.tryRetain()) {
            return true;
        }
        points.close();
        return false;
    }

    @Override
    public void close() {
        points.close();
        codes.close();
    }

    /** Returns this view without the points that have expired. Closing that is closing this. */
    View unexpired(Expiry expiry) {
        return new View(
                table, points.view(points.sequence(), expiry), generation, codes.view(codes.sequence(), expiry));
    }

    /** Copies a point out of {@link #points}. */
    Point point(int slot) {
        return new Point(
                points.rows().id(slot),
                table.vector(points, slot),
                Metadata.wrap(points.rows().metadata(slot)),
                table.document(points, slot),
                points.rows().lifetime(slot));
    }

    float[][] vectors(int[] slots) {
        return Arrays.stream(slots).mapToObj(slot -> table.vector(points, slot)).toArray(float[][]::new);
    }

    long[] keys(Ranking ranking) {
        return Arrays.stream(ranking.slots()).mapToLong(points.rows()::key).toArray();
    }

    List<Facet> facets(String key, int limit, MetadataFilter filter) {
        if (limit < 1) {
            throw new IllegalArgumentException("limit must be at least 1, but is " + limit);
        }
        FacetCollector collector = new FacetCollector(limit);
        while (!collector.isDone()) {
            collector.add(
                    List.of(FacetCollector.count(codes, filter, MetadataFilter.checkKey(key), collector.after())));
        }
        return collector.facets().stream()
                .map(facet -> new Facet(facet.value(), facet.count()))
                .toList();
    }

    List<ScoredPoint> find(Search search, Metric metric) {
        MetadataFilter filter = search.condition == null ? null : search.condition.tree;
        if (search.options.equals(HitOptions.NONE)) {
            Ranking ranking = search(search.query, search.count, filter, search.effort, null);
            ScoredPoint[] found = new ScoredPoint[ranking.slots().length];
            Arrays.setAll(found, i -> new ScoredPoint(point(ranking.slots()[i]), ranking.scores()[i]));
            return List.of(found);
        }
        HitSelector selector =
                new HitSelector(search.count, filter, search.options.check(search.count), metric, null, _ -> true);
        return select(selector, search.query, search.effort, search.options).stream()
                .map(hit -> new ScoredPoint(point(VectorTable.slot(points, hit.key())), hit.score()))
                .toList();
    }

    /** Runs the plain searches that a selector asks for, and returns its hits. */
    private List<Candidate> select(HitSelector selector, float[] query, Effort effort, HitOptions options) {
        while (selector.next() instanceof HitSelector.Step step) {
            Effort used = step.exact() ? new Effort.Exact() : effort;
            Ranking ranking = search(query, step.k(), step.filter(), used, options.after());
            List<Candidate> hits = new ArrayList<>();
            for (int slot : ranking.slots()) {
                List<Object> groups = options.groupBy() instanceof HitOptions.GroupBy groupBy
                        ? Metadata.wrap(points.rows().metadata(slot)).valuesAt(groupBy.key())
                        : List.of();
                hits.add(new Candidate(
                        points.rows().key(slot), points.rows().id(slot), ranking.scores()[hits.size()], groups));
            }
            selector.accept(hits, ranking.passedOver(), used.plan(generation.profile(), step.k()) == null);
        }
        return selector.hits(key -> table.vector(points, VectorTable.slot(points, key)));
    }

    /** Searches with the active parameters. */
    Ranking search(float[] query, int k, @Nullable MetadataFilter filter, Effort effort, @Nullable LastHit after) {
        IndexProfile profile = generation.profile();
        if (effort instanceof Effort.Recall && profile != null && profile.curve() == null) {
            // A server guesses for the little while until it has tuned itself. Here nothing would ever end the
            // guessing.
            throw new IllegalStateException("the active parameters have not been tuned; call tune() first");
        }
        ScanPlan plan = effort.plan(profile, k);
        return plan == null
                ? refine(selector().exact(filter), query, k, filter, after)
                : scan(generation.parameters(generation.active()), query, k, filter, plan, after);
    }

    /** Filters and refines, and does both again if the candidates prove too few. */
    Ranking scan(
            SearchParameters parameters,
            float[] query,
            int k,
            @Nullable MetadataFilter filter,
            ScanPlan plan,
            @Nullable LastHit after) {
        Selection selection = selector().scan(parameters, parameters.reduce(query), plan, k, filter);
        Ranking ranking = refine(selection, query, k, filter, after);
        Tuning wider = selection instanceof Selection.Listed(Candidates found) && found.far()
                ? Widening.next(
                        found.partitionsScanned(), List.of(FilterTable.keys(codes, found.slots())), keys(ranking))
                : null;
        return wider == null ? ranking : scan(parameters, query, k, filter, ScanPlan.fixed(wider), after);
    }

    private CandidateSelector selector() {
        return new CandidateSelector(codes, CandidateSelector.LIMIT);
    }

    private Ranking refine(
            Selection selection, float[] query, int k, @Nullable MetadataFilter filter, @Nullable LastHit after) {
        return switch (selection) {
            case Selection.Listed(Candidates found) ->
                table.refine(points, query, FilterTable.keys(codes, found.slots()), k, after);
            case Selection.Everything _ -> table.rankAll(points, query, points.sequence(), k, after);
            case Selection.Sliced sliced ->
                refineSlices(sliced.slices(), query, k, Objects.requireNonNull(filter), after);
        };
    }

    /** The winners so far compete again with each slice. */
    private Ranking refineSlices(int slices, float[] query, int k, MetadataFilter filter, @Nullable LastHit after) {
        Ranking best = new Ranking(new int[0], new float[0], 0);
        for (int slice = 0; slice < slices; slice++) {
            long[] keys =
                    FilterTable.keys(codes, CandidateSelector.slice(codes, filter, codes.sequence(), slice, slices));
            best = table.refine(
                    points,
                    query,
                    LongStream.concat(Arrays.stream(keys(best)), Arrays.stream(keys))
                            .toArray(),
                    k,
                    after);
        }
        return best;
    }
}
