package io.hakes.gateway.maintain;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.Generation;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.Settings;
import io.hakes.core.log.Append;
import io.hakes.core.log.Head;
import io.hakes.core.log.LogEntry;

/** The three appends of a generation's life. Each is refused if the collection has changed since its head was read. */
public final class Generations {
    private Generations() {}

    /** From this append on, every write also goes to the new generation. */
    public static Append announce(Head head, Generation next, byte[] insertParameters) {
        Settings settings = head.state().settings();
        return Append.change(head, head.state().withGenerations(head.state().active(), next), stream -> {
            boolean opens = next.streams().contains(stream) && next.table(stream) == next.number();
            byte[] parameters = stream.role() == Role.FILTER ? insertParameters : new byte[0];
            return opens
                    ? new LogEntry.Announce(
                            next.number(), settings.dimension(), settings.metric(), parameters, next.language())
                    : LogEntry.NOTHING;
        });
    }

    public static Append activate(Head head) {
        return keepOnly(head, requireNonNull(head.state().pending()));
    }

    static Append abandon(Head head) {
        return keepOnly(head, head.state().active());
    }

    private static Append keepOnly(Head head, Generation kept) {
        return Append.change(
                head, head.state().withGenerations(kept, null), stream -> new LogEntry.Keep(kept.table(stream)));
    }
}
