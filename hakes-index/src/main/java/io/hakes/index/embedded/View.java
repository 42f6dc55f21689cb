package io.hakes.index.embedded;

import io.hakes.index.Hit;
import io.hakes.index.Tuning;
import io.hakes.index.filter.FilterIndex;
import io.hakes.index.filter.FilterTable;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.refine.KeyIndex;
import io.hakes.index.refine.Ranking;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.rows.SlotMap;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.scan.DefaultTuning;
import io.hakes.index.tune.RecallCurve;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Both stages as one write left them. Nothing that happens later disturbs it, so readers need no lock. Each closes it. */
record View(
        VectorTable table,
        Snapshot<KeyIndex> points,
        @Nullable Index index) implements AutoCloseable {
    /** The filter stage of a view. */
    record Index(Generation generation, Snapshot<FilterIndex> codes) {}

    /** Adds a reader, unless the memory has been released. */
    boolean tryRetain() {
        if (!points.tryRetain()) {
            return false;
        }
        if (index != null && !index.codes().tryRetain()) {
            points.close();
            return false;
        }
        return true;
    }

    @Override
    public void close() {
        points.close();
        if (index != null) {
            index.codes().close();
        }
    }

    Index requireIndex() {
        if (index == null) {
            throw new IllegalStateException("the index has not been built");
        }
        return index;
    }

    Optional<float[]> get(String id) {
        int slot = points.find(id);
        return slot == SlotMap.ABSENT ? Optional.empty() : Optional.of(table.vector(points, slot));
    }

    float[][] vectors(int[] slots) {
        return Arrays.stream(slots).mapToObj(slot -> table.vector(points, slot)).toArray(float[][]::new);
    }

    List<Hit> search(float[] query, int k, @Nullable Tuning tuning) {
        if (index == null) {
            return searchExactly(query, k);
        }
        Generation generation = index.generation();
        return hits(rank(
                generation.search(), query, k, tuning != null ? tuning : DefaultTuning.of(generation.insert(), k)));
    }

    List<Hit> search(float[] query, int k, double recall) {
        if (index == null) {
            return searchExactly(query, k);
        }
        RecallCurve curve = index.generation().curve();
        if (curve == null) {
            throw new IllegalStateException("the active parameters have not been tuned; call tune() first");
        }
        return curve.step(recall, k)
                .map(step -> search(query, k, step.tuning()))
                .orElseGet(() -> searchExactly(query, k));
    }

    List<Hit> searchExactly(float[] query, int k) {
        return hits(table.rankAll(points, query, points.sequence(), k));
    }

    /** Filters, then refines. */
    Ranking rank(SearchParameters parameters, float[] query, int k, Tuning tuning) {
        Snapshot<FilterIndex> codes = requireIndex().codes();
        int[] slots = FilterTable.search(codes, parameters, parameters.reduce(query), tuning, k, null)
                .slots();
        return table.refine(points, query, FilterTable.keys(codes, slots), k);
    }

    private List<Hit> hits(Ranking ranking) {
        Hit[] hits = new Hit[ranking.slots().length];
        Arrays.setAll(hits, i -> new Hit(points.rows().id(ranking.slots()[i]), ranking.scores()[i]));
        return List.of(hits);
    }
}
