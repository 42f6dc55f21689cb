package io.hakes.gateway.maintain;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.Generation;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.Settings;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogEntry;
import io.hakes.core.log.LogHead;

/**
 * Creates the log appends that change which generations a collection has: announcing a new one so that it starts to
 * receive writes, activating it so that it serves, or abandoning it. The log rejects each of them if the collection's
 * state has changed since its head was read.
 */
public final class GenerationLifecycle {
    private GenerationLifecycle() {}

    /** From this append on, every write also goes to the new generation. */
    public static LogAppend announce(LogHead head, Generation next, byte[] insertParameters) {
        Settings settings = head.state().settings();
        return LogAppend.change(head, head.state().withGenerations(head.state().active(), next), stream -> {
            boolean opens = next.streams().contains(stream) && next.table(stream) == next.number();
            byte[] parameters = stream.role() == Role.FILTER ? insertParameters : new byte[0];
            return opens
                    ? new LogEntry.Announce(
                            next.number(), settings.dimension(), settings.metric(), parameters, next.language())
                    : LogEntry.NOTHING;
        });
    }

    public static LogAppend activate(LogHead head) {
        return keepOnly(head, requireNonNull(head.state().pending()));
    }

    static LogAppend abandon(LogHead head) {
        return keepOnly(head, head.state().active());
    }

    private static LogAppend keepOnly(LogHead head, Generation kept) {
        return LogAppend.change(
                head, head.state().withGenerations(kept, null), stream -> new LogEntry.Keep(kept.table(stream)));
    }
}
