package io.hakes.core.file;

import io.hakes.core.log.LogHead;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An immutable snapshot of a log's durable part: its head, which is null until the first append, and its segments. */
record DurableLogState(@Nullable LogHead head, List<LogSegment> segments) {
    long sequence() {
        return head == null ? 0 : head.sequence();
    }

    DurabilityWatermark watermark() {
        return new DurabilityWatermark(segments.getFirst().first(), sequence());
    }
}
