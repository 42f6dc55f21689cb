package io.hakes.index.embedded;

/** How {@link HakesIndex#open} opens a directory. The options hold until the index is closed. Immutable. */
public final class IndexOptions {
    final boolean writeLog;

    private IndexOptions(boolean writeLog) {
        this.writeLog = writeLog;
    }

    /** Has no write log, so a crash takes the index back to its last checkpoint. */
    public static IndexOptions defaults() {
        return new IndexOptions(false);
    }

    /**
     * Puts each write on disk before it returns, so that it survives a crash. A write then waits for the disk, and
     * writers take turns at it, so write in batches. The log grows until the next {@link HakesIndex#checkpoint}.
     */
    public IndexOptions withWriteLog() {
        return new IndexOptions(true);
    }
}
