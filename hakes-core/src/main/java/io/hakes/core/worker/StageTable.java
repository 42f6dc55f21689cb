package io.hakes.core.worker;

import io.hakes.core.log.LogEntry;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.StageCall;
import io.hakes.index.rows.Table;
import io.hakes.index.rows.TableSize;
import java.util.List;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;

/**
 * One table of a replica's points, with the parameters and the code that answer stage calls from it. A replica normally
 * has one, and a build may add a second for the new generation. It is the only part of a worker that differs between
 * the stages: the filter and refine services each have one implementation.
 */
public interface StageTable extends AutoCloseable {

    Table<?> table();

    default StageCall.Size size() {
        TableSize size = table().size();
        return new StageCall.Size(size.points(), size.tombstones(), size.bytes());
    }

    /** Returns the heap that it takes in addition to its table. */
    default long parameterBytes() {
        return 0;
    }

    /** Applies a change of search parameters. Only the thread that loads the replica or applies its log calls this. */
    default void configure(LogEntry.Parameters parameters) {
        throw new IllegalArgumentException("this stage has no search parameters");
    }

    /**
     * Returns the log entries that would recreate it as it is now, without its points, starting with the announcement.
     * They can be large, so each is created on demand.
     */
    List<Supplier<LogEntry>> setupEntries();

    /** Answers a call of this stage's kind with the type that the call declares. Returns at once, on any thread. */
    Mono<?> answer(CallTarget target, StageCall<?> call);

    /** Releases the table. Later calls fail as stale. */
    @Override
    default void close() {
        table().close();
    }
}
