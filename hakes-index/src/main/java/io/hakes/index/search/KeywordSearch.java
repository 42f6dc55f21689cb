package io.hakes.index.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.index.filter.FilterIndex;
import io.hakes.index.filter.Matches;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.refine.LastHit;
import io.hakes.index.rows.RowStore;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.scan.TopScores;
import io.hakes.index.text.TermVector;
import io.hakes.index.text.TextReader;
import io.hakes.index.text.TextStatistics;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps the k best matches of one keyword search in one filter table. Ties go to the lower id. For one thread. */
public final class KeywordSearch implements TextReader.Collector {

    private static final int LEAST_CAPACITY = 256;

    private static final Comparator<Match> BEST_FIRST = (one, other) ->
            one.score != other.score ? Float.compare(other.score, one.score) : Arrays.compareUnsigned(one.id, other.id);

    /** A live row with its BM25 score, and its id in UTF-8. */
    public record Match(int slot, float score, byte[] id) {}

    private final RowStore rows;
    private final Matches matches;
    private final int k;
    private final @Nullable LastHit after;
    /** The k best scores, which give the floor. A heap of the rows themselves would read two ids at every tie. */
    private final TopScores top = new TopScores();

    /** The rows that reached the floor of their time, each as its score's bits above its slot, so that they sort. */
    private long[] found = new long[LEAST_CAPACITY];

    private int count;

    private KeywordSearch(
            Snapshot<FilterIndex> snapshot, @Nullable MetadataFilter filter, int k, @Nullable LastHit after) {
        rows = snapshot.rows();
        matches = new Matches(snapshot, filter);
        this.k = k;
        this.after = after;
        top.reset(k);
    }

    /** Returns this table's part of the statistics for a query: those of one tenant's documents, if it names one. */
    public static TextStatistics statistics(Snapshot<FilterIndex> snapshot, String text, @Nullable String tenant) {
        TermVector query = snapshot.index().analyzer().ofQuery(text);
        return reader(snapshot, tenant).statistics(query);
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
            @Nullable MetadataFilter filter,
            int k,
            @Nullable LastHit after) {
        TermVector query = snapshot.index().analyzer().ofQuery(text);
        TextReader reader = reader(snapshot, filter instanceof MetadataFilter.Tenant tenant ? tenant.name() : null);
        KeywordSearch search = new KeywordSearch(snapshot, filter, k, after);
        reader.search(query, statistics == null ? reader.statistics(query) : statistics, search);
        search.dropBelowFloor();
        return search.best();
    }

    @Override
    public float floor() {
        return Math.max(0, top.worst());
    }

    @Override
    public void collect(int slot, float score) {
        if (matches.test(slot) && isAfterLastHit(slot, score)) {
            if (count == found.length) {
                makeRoom();
            }
            found[count++] = pack(slot, score);
            top.offer(score);
        }
    }

    /** A tenant's scores must tell nothing of the others' documents, so its reader has never heard of them. */
    private static TextReader reader(Snapshot<FilterIndex> snapshot, @Nullable String tenant) {
        return tenant == null
                ? snapshot.textIndex()
                : snapshot.textIndex(Arrays.stream(Matches.slotsOf(snapshot, tenant))
                        .filter(snapshot::isLive)
                        .toArray());
    }

    /** Frees half of the list. Ties are settled only if they fill it, so its size follows k and not the table's. */
    private void makeRoom() {
        dropBelowFloor();
        if (count > found.length / 2 && count / 2 > k) {
            List<Match> best = best();
            count = 0;
            best.forEach(match -> found[count++] = pack(match.slot, match.score));
        } else if (count > found.length / 2) {
            found = Arrays.copyOf(found, 2 * found.length);
        }
    }

    private void dropBelowFloor() {
        long least = pack(0, floor());
        int kept = 0;
        for (int i = 0; i < count; i++) {
            found[kept] = found[i];
            kept += found[i] >= least ? 1 : 0;
        }
        count = kept;
    }

    private List<Match> best() {
        Arrays.sort(found, 0, count);
        int[] slots = new int[count];
        Arrays.setAll(slots, i -> (int) found[count - 1 - i]);
        byte[][] ids = rows.idBytes(slots);
        Match[] best = new Match[count];
        Arrays.setAll(best, i -> new Match(slots[i], scoreAt(count - 1 - i), ids[i]));
        Arrays.sort(best, BEST_FIRST);
        return Arrays.asList(best).subList(0, Math.min(k, count));
    }

    private static long pack(int slot, float score) {
        return (long) Float.floatToRawIntBits(score) << Integer.SIZE | slot;
    }

    private float scoreAt(int place) {
        return Float.intBitsToFloat((int) (found[place] >>> Integer.SIZE));
    }

    private boolean isAfterLastHit(int slot, float score) {
        return after == null
                || score < after.score()
                || (score == after.score()
                        && Arrays.compareUnsigned(rows.idBytes(slot), after.id().getBytes(UTF_8)) > 0);
    }
}
