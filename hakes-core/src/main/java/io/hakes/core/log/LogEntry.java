package io.hakes.core.log;

import io.hakes.index.Metric;
import io.hakes.index.rows.Change;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An instruction to the replicas of one stream: a write, or a change to their tables. Every stream of a collection gets
 * one entry at every sequence number.
 */
public sealed interface LogEntry {
    /** The entry of a stream that a write does not concern. */
    LogEntry NOTHING = new Write(Map.of());

    /**
     * Inserts, updates, tombstones or backfill. The sequence number is not known before the append, so the writer uses
     * sequence number 0 in the row keys of puts and patches, and the reader fills in the real one.
     *
     * @param changes the changes, by table number. There may be two tables while a generation is being built
     */
    record Write(Map<Integer, List<Change>> changes) implements LogEntry {}

    /**
     * Creates a table. Every table except table 0 is filled by backfill, alongside new writes, until a {@link Keep}
     * ends the build.
     *
     * @param table its number
     * @param dimension the collection's dimension
     * @param metric the collection's metric
     * @param insertParameters empty for the refine stage, and for generation 0
     * @param language the language of the table's text index, if it has one. The refine stage ignores it
     */
    record Announce(
            int table,
            int dimension,
            Metric metric,
            byte[] insertParameters,
            @Nullable String language) implements LogEntry {}

    /** Ends a build: drops every table but this one, which is the new one or, if the build failed, the old. */
    record Keep(int table) implements LogEntry {}

    /**
     * Stores, prunes and swaps search parameters.
     *
     * @param table the generation
     * @param added new versions
     * @param kept all the versions to hold from now on
     * @param active the one to search with
     */
    record Parameters(int table, Map<Integer, byte[]> added, List<Integer> kept, int active) implements LogEntry {}

    /** Asks each replica to compact and checkpoint now. */
    record Checkpoint() implements LogEntry {}

    /** Asks each replica to rewrite every file that holds anything deleted or overwritten so far. */
    record Erase() implements LogEntry {}
}
