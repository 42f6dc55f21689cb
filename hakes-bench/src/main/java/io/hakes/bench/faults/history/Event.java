package io.hakes.bench.faults.history;

import java.util.List;
import java.util.Map;

/** A line of the history. A request is recorded before it is sent, and its response after it has come. */
public sealed interface Event {
    /** What a client knows of a write. */
    enum Outcome {
        ACKNOWLEDGED,
        /** It was not applied: the response was a 429, or there was no connection. */
        REFUSED,
        /** The answer was a 503. It has been applied whole, or never will be. */
        FAILED,
        /** The connection broke. It may even be on its way still. */
        UNKNOWN
    }

    /** The API's {@code consistency}. */
    enum Level {
        EVENTUAL,
        SESSION,
        STRONG
    }

    /** One try of a write. */
    record WriteSent(int lane, int version, Change change) implements Event {}

    /** The end of the lane's last try. Only an acknowledged one has a sequence number. */
    record WriteCompleted(int lane, String gateway, Outcome outcome, long sequence, String detail) implements Event {}

    /** A read. {@code replicas} names those that alone can be reached, or is empty. */
    record ReadSent(long read, String gateway, Level level, long minSequence, String replicas, String how)
            implements Event {}

    /** A read's points, by lane. If it is {@code whole}, those lanes have no others. */
    record ReadSucceeded(long read, Map<Integer, List<Point>> lanes, boolean whole) implements Event {}

    /** A read that failed. */
    record ReadFailed(long read, String detail) implements Event {}

    /** Redis has lost data, the system has said so, and the operator has gone back to these versions of the lanes. */
    record Recovered(List<Integer> versions) implements Event {}

    /** A response that no fault excuses, such as a 404 or a 500, or none at all. */
    record Unexpected(String detail) implements Event {}

    /** For the reader of the history. */
    record Note(String text) implements Event {}
}
