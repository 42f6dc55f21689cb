package io.hakes.gateway.job;

import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A job as all gateways see it. Stored as JSON.
 *
 * @param id its id
 * @param type what it does
 * @param collection the collection's name
 * @param collectionId the collection's id
 * @param reason why it was started
 * @param owner the node id of the gateway that runs it
 * @param createdAt when it was accepted
 * @param startedAt about when it left the queue
 * @param cancelAsked whether someone has asked its owner to stop
 * @param status how far it has come
 */
public record Job(
        String id,
        Type type,
        String collection,
        String collectionId,
        String reason,
        String owner,
        Instant createdAt,
        @Nullable Instant startedAt,
        boolean cancelAsked,
        Status status) {

    /** The field of a result that says, in a sentence, that the job found nothing to do. */
    public static final String SKIPPED = "skipped";

    /** The kinds of job. */
    public enum Type {
        BUILD,
        TRAIN,
        TUNE,
        CHECKPOINT,
        ERASE;

        /** Tells whether this kind changes the index; a collection has at most one such job at a time. */
        public boolean changesIndex() {
            return this != CHECKPOINT && this != ERASE;
        }
    }

    /** The stages of a job's life. */
    public enum State {
        QUEUED,
        RUNNING,
        SUCCEEDED,
        FAILED,
        CANCELLED
    }

    /** The part that the owner keeps up to date. Progress runs from 0 to 1. */
    public record Status(
            State state,
            double progress,
            @Nullable String phase,
            @Nullable Map<String, Object> result,
            @Nullable String error,
            @Nullable Instant finishedAt) {
        static final Status QUEUED = new Status(State.QUEUED, 0, null, null, null, null);

        static Status running(double progress, String phase, @Nullable Map<String, Object> soFar) {
            return new Status(State.RUNNING, progress, phase, soFar, null, null);
        }

        static Status succeeded(Map<String, Object> result) {
            return new Status(State.SUCCEEDED, 1, null, result, null, Instant.now());
        }

        Status failed(String cause) {
            return new Status(State.FAILED, progress, null, null, cause, Instant.now());
        }

        Status cancelled() {
            return new Status(State.CANCELLED, progress, null, null, null, Instant.now());
        }

        public boolean isOver() {
            return finishedAt != null;
        }
    }

    /** An erasure may wait long for a replica, and must keep no other from deleting its tenant. */
    boolean conflictsWith(Job other) {
        return type != Type.ERASE
                && other.type != Type.ERASE
                && !other.status.isOver()
                && collectionId.equals(other.collectionId)
                && type.changesIndex() == other.type.changesIndex();
    }

    /** A job that is over stays as it ended. */
    Job with(Status next) {
        Instant started = startedAt == null && next.state() == State.RUNNING ? Instant.now() : startedAt;
        return status.isOver()
                ? this
                : new Job(id, type, collection, collectionId, reason, owner, createdAt, started, cancelAsked, next);
    }

    Job askedToCancel() {
        Job asked = status.isOver()
                ? this
                : new Job(id, type, collection, collectionId, reason, owner, createdAt, startedAt, true, status);
        return status.state() == State.QUEUED ? asked.with(status.cancelled()) : asked;
    }
}
