package io.hakes.bench.faults.history;

import io.hakes.bench.faults.history.Event.Level;
import io.hakes.bench.faults.history.Event.Outcome;
import io.hakes.bench.faults.history.Event.ReadSent;
import io.hakes.bench.faults.history.Event.WriteCompleted;
import io.hakes.bench.faults.history.Event.WriteSent;
import io.hakes.bench.faults.history.Violation.Symptom;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The model of one lane: its points by slot at each version, and which versions a read may show. */
final class LaneModel {
    private final List<Map<Integer, Point>> states = new ArrayList<>(List.of(Map.of()));
    private final Map<String, Integer> byGateway = new HashMap<>();
    private final NavigableMap<Long, Integer> bySequence = new TreeMap<>();

    /** The last version that was acknowledged, or that a read has shown. */
    private int certain;

    /** The last version that may have been applied by a try that is over. */
    private int possible;

    /** The version that is under way, or 0. */
    private int sending;

    private boolean mayStillLand;
    private int tries;
    private @Nullable Audit audited;

    /** How the lane stood when a read was sent. {@code tries} is negative if a write could land at that time. */
    record Start(ReadSent asked, int oldest, int tries) {}

    private record Audit(Start start, Map<Integer, Point> points) {}

    void sent(WriteSent write) {
        if (write.version() == states.size()) {
            states.add(write.change().applyTo(states.getLast(), write.version()));
        }
        sending = write.version();
        tries++;
    }

    void answered(WriteCompleted answer) {
        if (answer.outcome() != Outcome.REFUSED) {
            possible = sending;
            mayStillLand = answer.outcome() == Outcome.UNKNOWN;
        }
        if (answer.outcome() == Outcome.ACKNOWLEDGED) {
            certain = sending;
            byGateway.put(answer.gateway(), sending);
            bySequence.put(answer.sequence(), sending);
        }
        sending = 0;
    }

    void goBackTo(int version) {
        states.subList(version + 1, states.size()).clear();
        certain = possible = version;
        byGateway.replaceAll((_, acknowledged) -> Math.min(acknowledged, version));
        bySequence.clear();
        audited = null;
    }

    Start start(ReadSent read) {
        int byLevel = switch (read.level()) {
            case STRONG -> certain;
            case SESSION -> byGateway.getOrDefault(read.gateway(), 0);
            case EVENTUAL -> 0;
        };
        Map.Entry<Long, Integer> named = bySequence.floorEntry(read.minSequence());
        int oldest = Math.max(byLevel, named == null ? 0 : named.getValue());
        return new Start(read, oldest, sending > 0 || mayStillLand ? -1 : tries);
    }

    /** Checks what a read shows of this lane. A version that it shows is certain from then on. */
    Optional<Violation> judge(Start start, List<Point> points, boolean whole) {
        Map<Integer, Point> shown = new TreeMap<>();
        for (Point point : points) {
            if (point.written() == Point.OF_ANOTHER_TENANT) {
                return violation(Symptom.TENANT_LEAK, "slot " + point.slot() + " has a point of another tenant");
            }
            if (point.written() == Point.EXPIRED) {
                return violation(Symptom.EXPIRED_POINT, "slot " + point.slot() + " has a point that has expired");
            }
            if (shown.put(point.slot(), point) != null) {
                return violation(Symptom.POINT_TWICE, "slot " + point.slot() + " is twice in " + points);
            }
        }
        Audit previous = audited;
        if (!start.asked().replicas().isEmpty()) {
            audited = new Audit(start, shown);
            if (previous != null && isComparable(previous.start(), start) && !shown.equals(previous.points())) {
                return violation(
                        Symptom.REPLICAS_DIFFER,
                        "they hold " + shown + ", and "
                                + previous.start().asked().replicas() + " held " + previous.points());
            }
        }
        OptionalInt match = allowed(start)
                .filter(version -> whole
                        ? states.get(version).equals(shown)
                        : states.get(version).entrySet().containsAll(shown.entrySet()))
                .findFirst();
        match.ifPresent(version -> certain = Math.max(certain, version));
        return match.isPresent() ? Optional.empty() : explain(start, shown, whole);
    }

    private boolean isComparable(Start earlier, Start later) {
        return earlier.tries() == tries
                && !earlier.asked().replicas().equals(later.asked().replicas());
    }

    private Optional<Violation> explain(Start start, Map<Integer, Point> shown, boolean whole) {
        Map<Integer, Point> due = states.get(start.oldest());
        Set<Integer> slots = new TreeSet<>(shown.keySet());
        if (whole) {
            slots.addAll(due.keySet());
        }
        for (int slot : slots) {
            Point point = shown.get(slot);
            if (!isHeld(allowed(start), slot, point)) {
                return violation(
                        symptomOf(start, slot, point),
                        "slot %d is %s, and version %d has %s".formatted(slot, point, start.oldest(), due.get(slot)));
            }
        }
        return violation(Symptom.HALF_BATCH, "no version from " + start.oldest() + " on is " + shown.values());
    }

    private Symptom symptomOf(Start start, int slot, @Nullable Point point) {
        if (!isHeld(IntStream.range(0, start.oldest()), slot, point)) {
            return Symptom.NEVER_WRITTEN;
        }
        if (start.asked().level() != Level.STRONG) {
            return Symptom.STALE_READ;
        }
        return states.get(start.oldest()).containsKey(slot) ? Symptom.LOST_WRITE : Symptom.DELETED_POINT_BACK;
    }

    private IntStream allowed(Start start) {
        return IntStream.rangeClosed(start.oldest(), Math.max(possible, sending));
    }

    private boolean isHeld(IntStream versions, int slot, @Nullable Point point) {
        return versions.anyMatch(version -> Objects.equals(states.get(version).get(slot), point));
    }

    private static Optional<Violation> violation(Symptom symptom, String detail) {
        return Optional.of(new Violation(symptom, detail));
    }
}
