package io.hakes.index.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.index.filter.FilterIndex;
import io.hakes.index.filter.Matches;
import io.hakes.index.metadata.Filter;
import io.hakes.index.refine.LastHit;
import io.hakes.index.rows.RowStore;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.text.TermVector;
import io.hakes.index.text.TextReader;
import io.hakes.index.text.TextStatistics;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** Keeps the k best matches of one keyword search in one filter table. Ties go to the lower id. For one thread. */
public final class KeywordSearch implements TextReader.Collector {

    /** A live row with its BM25 score. */
    public record Match(int slot, float score) {}

    private final RowStore rows;
    private final Matches matches;
    private final int k;
    private final @Nullable LastHit after;
    private final Comparator<Match> bestFirst;
    private final PriorityQueue<Match> best;

    private KeywordSearch(Snapshot<FilterIndex> snapshot, @Nullable Filter filter, int k, @Nullable LastHit after) {
        rows = snapshot.rows();
        matches = new Matches(snapshot, filter);
        this.k = k;
        this.after = after;
        bestFirst = (one, other) -> one.score() != other.score()
                ? Float.compare(other.score(), one.score())
                : rows.compareIds(one.slot(), other.slot());
        best = new PriorityQueue<>(bestFirst.reversed());
    }

    /** Returns this table's part of the statistics for a query. */
    public static TextStatistics statistics(Snapshot<FilterIndex> snapshot, String text) {
        TermVector query = snapshot.index().analyzer().ofQuery(text);
        return snapshot.textIndex().statistics(query);
    }

    /**
     * Returns the best matches among the rows that pass the filter, best first.
     *
     * @param statistics those of the whole collection, or null if this table has all of it
     */
    public static List<Match> run(
            Snapshot<FilterIndex> snapshot,
            String text,
            @Nullable TextStatistics statistics,
            @Nullable Filter filter,
            int k,
            @Nullable LastHit after) {
        TermVector query = snapshot.index().analyzer().ofQuery(text);
        TextReader reader = snapshot.textIndex();
        KeywordSearch search = new KeywordSearch(snapshot, filter, k, after);
        reader.search(query, statistics == null ? reader.statistics(query) : statistics, search);
        return search.best.stream().sorted(search.bestFirst).toList();
    }

    @Override
    public float floor() {
        return best.size() < k ? 0 : best.element().score();
    }

    @Override
    public void collect(int slot, float score) {
        Match match = new Match(slot, score);
        if (matches.test(slot)
                && isAfterLastHit(match)
                && (best.size() < k || bestFirst.compare(match, best.element()) < 0)) {
            best.add(match);
            if (best.size() > k) {
                best.remove();
            }
        }
    }

    private boolean isAfterLastHit(Match match) {
        return after == null
                || match.score() < after.score()
                || (match.score() == after.score()
                        && Arrays.compareUnsigned(
                                        rows.idBytes(match.slot()), after.id().getBytes(UTF_8))
                                > 0);
    }
}
