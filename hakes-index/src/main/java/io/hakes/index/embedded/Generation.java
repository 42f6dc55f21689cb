package io.hakes.index.embedded;

import io.hakes.index.filter.FilterTable;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.tune.RecallCurve;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one build made: insert parameters, their codes, and every version of the parameters that search them. */
record Generation(InsertParameters insert, FilterTable codes, List<Version> versions, int active) {
    /** Search parameters, with their curve once they have been tuned. */
    record Version(SearchParameters parameters, @Nullable RecallCurve curve) {}

    static Generation of(InsertParameters insert) {
        return new Generation(
                insert, new FilterTable(insert), List.of(new Version(SearchParameters.base(insert), null)), 0);
    }

    SearchParameters search() {
        return versions.get(active).parameters();
    }

    @Nullable
    RecallCurve curve() {
        return versions.get(active).curve();
    }

    Generation with(SearchParameters learned) {
        return new Generation(
                insert,
                codes,
                Stream.concat(versions.stream(), Stream.of(new Version(learned, null)))
                        .toList(),
                active);
    }

    Generation tuned(int version, @Nullable RecallCurve curve) {
        List<Version> changed = new ArrayList<>(versions);
        changed.set(version, new Version(versions.get(version).parameters(), curve));
        return new Generation(insert, codes, List.copyOf(changed), active);
    }

    Generation activate(int version) {
        if (version < 0 || version >= versions.size()) {
            throw new IllegalArgumentException(
                    "there is no version " + version + "; the last is " + (versions.size() - 1));
        }
        return new Generation(insert, codes, versions, version);
    }
}
