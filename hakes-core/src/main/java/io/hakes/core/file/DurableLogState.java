package io.hakes.core.file;

import io.hakes.core.log.LogHead;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All of a log that is durable at one moment. The head is null until the first append. */
record DurableLogState(@Nullable LogHead head, List<LogSegment> segments) {
    long sequence() {
        return head == null ? 0 : head.sequence();
    }

    DurabilityWatermark watermark() {
        return new DurabilityWatermark(segments.getFirst().first(), sequence());
    }
}
