package io.hakes.filter;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.log.LogEntry;
import io.hakes.core.stage.FilterCall;
import io.hakes.index.params.SearchParameters;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * The stored versions of one generation's search parameters. Immutable, so a swap is one volatile write.
 *
 * @param versions by version number
 * @param active the one that searches use unless they name another
 */
record ParameterSets(Map<Integer, SearchParameters> versions, int active) {
    static final ParameterSets NONE = new ParameterSets(Map.of(), 0);

    ParameterSets with(LogEntry.Parameters change) {
        Map<Integer, SearchParameters> next = new TreeMap<>(versions);
        change.added().forEach((version, bytes) -> next.put(version, SearchParameters.fromBytes(bytes)));
        next.keySet().retainAll(change.kept());
        return new ParameterSets(next, change.active());
    }

    SearchParameters get(int version) {
        SearchParameters found = versions.get(version == FilterCall.Search.ACTIVE ? active : version);
        if (found == null) {
            throw ErrorCode.STALE.because("these search parameters are no longer stored");
        }
        return found;
    }

    /** Returns an entry for each version, so that only one is ever encoded at a time. */
    List<Supplier<LogEntry>> setupEntries(int table) {
        List<Integer> kept = List.copyOf(versions.keySet());
        return kept.stream()
                .<Supplier<LogEntry>>map(version -> () -> new LogEntry.Parameters(
                        table, Map.of(version, get(version).toBytes()), kept, active))
                .toList();
    }
}
