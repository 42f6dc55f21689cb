package io.hakes.core.log;

import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** Reads the entries of one stream in order. It blocks, and is for one thread at a time. */
public interface LogReader extends Closeable {

    /**
     * The approximate limit on the bytes that one call returns, unless a single entry is larger. It is a small part of
     * the heap, since many replicas may be reading at once.
     */
    long BYTES_AT_ONCE = Math.min(8 << 20, Runtime.getRuntime().maxMemory() / 128);

    /**
     * Returns the next records that the log still holds, in order, or none if there are none within the wait. It does
     * not report gaps: the caller checks {@link LogRecord#previous}.
     */
    List<LogRecord> next(Duration wait) throws IOException;

    @Override
    void close();
}
