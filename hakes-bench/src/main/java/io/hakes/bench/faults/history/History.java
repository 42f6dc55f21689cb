package io.hakes.bench.faults.history;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** Puts the events of all threads in one order, writes them to a file, and checks them as they come. */
public final class History implements AutoCloseable {
    private final HistoryChecker checker;
    private final PrintWriter file;
    private long acknowledged;
    private long doubtful;
    private long reads;

    public History(Path file, int lanes) throws IOException {
        this.file = new PrintWriter(Files.newBufferedWriter(file));
        checker = new HistoryChecker(lanes);
    }

    public synchronized void add(Event event) {
        file.println(LocalTime.now(ZoneId.systemDefault()).truncatedTo(ChronoUnit.MILLIS) + " " + event);
        checker.accept(event);
        if (event instanceof Event.ReadSucceeded) {
            reads++;
        } else if (event instanceof Event.WriteCompleted answer && answer.outcome() == Event.Outcome.ACKNOWLEDGED) {
            acknowledged++;
        } else if (event instanceof Event.WriteCompleted answer && answer.outcome() != Event.Outcome.REFUSED) {
            doubtful++;
        }
    }

    public synchronized List<Violation> violations() {
        return checker.violations();
    }

    /** Counts the writes that have been acknowledged. */
    public synchronized long acknowledged() {
        return acknowledged;
    }

    /** Counts the tries whose outcome the client was not told. */
    public synchronized long doubtful() {
        return doubtful;
    }

    /** Counts the reads that have been answered and checked. */
    public synchronized long reads() {
        return reads;
    }

    @Override
    public synchronized void close() {
        file.close();
    }
}
