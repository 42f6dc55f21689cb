package io.hakes.index.rows;

import io.hakes.index.segment.Segment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Chooses what a compaction rewrites. Only neighbours merge, so that rows stay in the order of their writes, and no
 * merge makes more than one full segment.
 *
 * <ul>
 *   <li>A page with too much garbage is <em>vacated</em>: its live payloads move to new pages.
 *   <li>A segment is rewritten if too many of its rows are dead, or if it refers to such a page.
 *   <li>Small segments, as a trickle of writes leaves them, merge by tiers, and so do their small pages. A merge at
 *       least doubles each of its parts, so a row is copied only a logarithmic number of times.
 * </ul>
 */
final class MergePolicy {

    private static final int FEWEST_IN_A_TIER = 4;
    private static final int SMALL_PAGE_BYTES = 4 << 20;

    /** A thorough compaction leaves no garbage at all in a table of this size, since that costs next to nothing. */
    private static final int SMALL_TABLE_BYTES = 16 << 20;

    /** The segments from {@code from} up to, but without, {@code to}. */
    record Range(int from, int to) {}

    /** The merges to be done, in the order of their segments, and the numbers of the pages that they vacate. */
    record Plan(List<Range> merges, BitSet vacated) {}

    private final List<Segment> segments;
    private final PageTable pages;
    private final BitSet sealedPages;
    private final double deadRowsAllowed;
    private final BitSet sparse = new BitSet();

    private MergePolicy(List<Segment> segments, PageTable pages, Compaction.Goal goal) {
        this.segments = segments;
        this.pages = pages;
        sealedPages = pages.sealed();
        long bytes = sealedPages.stream().mapToLong(this::pageBytes).sum()
                + segments.stream().mapToLong(Segment::bytes).sum();
        boolean purges = goal == Compaction.Goal.THOROUGH && bytes <= SMALL_TABLE_BYTES;
        deadRowsAllowed = purges ? 0 : goal.deadRowsAllowed;
        double deadBytesAllowed = purges ? 0 : goal.deadBytesAllowed;
        sealedPages.stream()
                .filter(page -> pageBytes(page) - pages.liveBytes(page) > deadBytesAllowed * pageBytes(page))
                .forEach(sparse::set);
    }

    private MergePolicy(List<Segment> segments, PageTable pages, BitSet unwanted) {
        this.segments = segments;
        this.pages = pages;
        sealedPages = pages.sealed();
        deadRowsAllowed = 1;
        sparse.or(unwanted);
    }

    /** Plans for a table's sealed segments. The caller holds the table's monitor. */
    static Plan plan(List<Segment> segments, PageTable pages, Compaction.Goal goal) {
        return new MergePolicy(segments, pages, goal).plan();
    }

    /** Plans to vacate these pages, and to leave dead rows alone. */
    static Plan vacate(List<Segment> segments, PageTable pages, BitSet unwanted) {
        return new MergePolicy(segments, pages, unwanted).plan();
    }

    private Plan plan() {
        List<Range> merges = new ArrayList<>();
        BitSet vacated = (BitSet) sparse.clone();
        for (int from = 0, to; from < segments.size(); from = Math.max(to, from + 1)) {
            to = Math.max(endOfGarbage(from), endOfTier(from));
            if (to > from) {
                merges.add(new Range(from, to));
                smallPages(segments.subList(from, to)).forEach(vacated::set);
            }
        }
        return new Plan(merges, vacated);
    }

    /** Returns the end of the segments from here on that must be rewritten, as far as they fit in one. */
    private int endOfGarbage(int from) {
        int to = from;
        for (double total = 0; to < segments.size() && hasGarbage(segments.get(to)); to++) {
            total += liveFullness(segments.get(to));
            if (total > 1 && to > from) {
                break;
            }
        }
        return to;
    }

    /** Returns the end of the longest tier that starts here, or {@code from} if none does. */
    private int endOfTier(int from) {
        int end = from;
        double total = 0;
        double largest = 0;
        for (int next = from; next < segments.size() && total <= 1; next++) {
            total += liveFullness(segments.get(next));
            largest = Math.max(largest, liveFullness(segments.get(next)));
            if (total <= 1 && next + 1 - from >= FEWEST_IN_A_TIER && largest <= total / 2) {
                end = next + 1;
            }
        }
        return end;
    }

    private List<Integer> smallPages(List<Segment> merged) {
        List<Integer> small = merged.stream()
                .flatMap(segment -> Arrays.stream(segment.pages()).boxed())
                .distinct()
                .filter(page -> sealedPages.get(page) && pageBytes(page) < SMALL_PAGE_BYTES)
                .toList();
        long total = small.stream().mapToLong(this::pageBytes).sum();
        List<Integer> doubled =
                small.stream().filter(page -> pageBytes(page) <= total / 2).toList();
        return doubled.size() > 1 ? doubled : List.of();
    }

    private boolean hasGarbage(Segment segment) {
        return segment.tombstones().count() > deadRowsAllowed * segment.size()
                || Arrays.stream(segment.pages()).anyMatch(sparse::get);
    }

    private long pageBytes(int page) {
        return pages.get(page).bytes();
    }

    private static double liveFullness(Segment segment) {
        return segment.fullness() * (segment.size() - segment.tombstones().count()) / segment.size();
    }
}
