package io.hakes.core.file;

import io.hakes.core.log.Head;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All of a log that is durable at one moment. The head is null until the first append. */
record Tail(@Nullable Head head, List<Segment> segments) {
    long sequence() {
        return head == null ? 0 : head.sequence();
    }

    Watermark watermark() {
        return new Watermark(segments.getFirst().first(), sequence());
    }
}
