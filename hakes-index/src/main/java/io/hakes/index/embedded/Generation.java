package io.hakes.index.embedded;

import io.hakes.index.filter.FilterTable;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.search.IndexProfile;
import io.hakes.index.tune.RecallCurve;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one build made: insert parameters, their codes, and every version of the parameters that search them. Before the
 * first build there are no parameters, and the table holds ids and metadata alone.
 */
record Generation(@Nullable InsertParameters insert, FilterTable codes, List<Version> versions, int active) {
    /** Search parameters, with their curve once they have been tuned. */
    record Version(SearchParameters parameters, @Nullable RecallCurve curve) {}

    /** Makes a generation with an empty table, which the caller closes. */
    static Generation of(@Nullable InsertParameters insert) {
        List<Version> base = insert == null ? List.of() : List.of(new Version(SearchParameters.base(insert), null));
        return new Generation(insert, new FilterTable(insert), base, 0);
    }

    /** Returns the insert parameters, or throws if there are none. */
    InsertParameters requireBuilt() {
        if (insert == null) {
            throw new IllegalStateException("the index has not been built");
        }
        return insert;
    }

    SearchParameters parameters(int version) {
        return versions.get(version).parameters();
    }

    @Nullable
    IndexProfile profile() {
        return insert == null
                ? null
                : new IndexProfile(
                        insert.dimension(),
                        insert.partitions(),
                        insert.assignments(),
                        versions.get(active).curve());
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
        changed.set(version, new Version(parameters(version), curve));
        return new Generation(insert, codes, List.copyOf(changed), active);
    }

    Generation activate(int version) {
        requireBuilt();
        if (version < 0 || version >= versions.size()) {
            throw new IllegalArgumentException(
                    "there is no version " + version + "; the last is " + (versions.size() - 1));
        }
        return new Generation(insert, codes, versions, version);
    }
}
