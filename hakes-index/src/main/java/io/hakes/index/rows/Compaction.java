package io.hakes.index.rows;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The merges that one table needed when this was planned, to be done one step at a time. A step rewrites at most one
 * segment's worth of rows, and writes wait only while its result is put in place. A checkpoint may come between two
 * steps, and the rest may be left undone. For one thread.
 */
public final class Compaction {

    /** How much garbage a segment or a page may keep. */
    public enum Goal {
        /** Rewrites at most three live bytes for each that it frees. */
        ROUTINE(1 / 4.0, 1 / 4.0),

        /** For when the heap is short, of which a dead row holds as much as a live one. It spares the pages. */
        FREE_MEMORY(1 / 64.0, 1 / 4.0),

        /** For when a compaction has been asked for. It leaves no garbage at all in a small table. */
        THOROUGH(1 / 8.0, 1 / 8.0),

        /** Leaves no byte of a deleted or overwritten point, whatever that costs. */
        ERASE(0, 0);

        final double deadRowsAllowed;
        final double deadBytesAllowed;

        Goal(double deadRowsAllowed, double deadBytesAllowed) {
            this.deadRowsAllowed = deadRowsAllowed;
            this.deadBytesAllowed = deadBytesAllowed;
        }

        /** Tells whether a table of this size is sure to have a segment with too many dead rows. */
        public boolean isMissedBy(TableSize size) {
            return size.tombstones() > deadRowsAllowed * (size.points() + size.tombstones());
        }
    }

    private final Table<?> table;
    private final Deque<MergePolicy.Range> merges = new ArrayDeque<>();
    private BitSet vacated;

    /** Set while the first of an erasure's two plans is under way. */
    private boolean plansAgain;

    /** How many fewer segments there are than at the planning, all of them before the merges that are left. */
    private int segmentsSaved;

    Compaction(Table<?> table, MergePolicy.Plan plan, boolean erases) {
        this.table = table;
        plansAgain = erases;
        merges.addAll(plan.merges());
        vacated = plan.vacated();
    }

    public boolean isDone() {
        return merges.isEmpty();
    }

    /**
     * Does the next merge, and returns the bytes that it wrote. If it fails, the table is as it was.
     *
     * @param directory where the new files go, or null to keep the result in memory
     */
    public long step(@Nullable Path directory) throws IOException {
        MergePolicy.Range planned = merges.remove();
        MergePolicy.Range range = new MergePolicy.Range(planned.from() - segmentsSaved, planned.to() - segmentsSaved);
        try (Snapshot<?> start = table.acquire();
                Merge merge = new Merge(table, start, range, vacated, directory)) {
            long bytes = merge.run();
            table.install(merge);
            segmentsSaved += range.to() - range.from() - merge.outputSegments();
            if (merges.isEmpty() && plansAgain) {
                MergePolicy.Plan rest = table.planRestOfErasure();
                merges.addAll(rest.merges());
                vacated = rest.vacated();
                segmentsSaved = 0;
                plansAgain = false;
            }
            return bytes;
        }
    }
}
