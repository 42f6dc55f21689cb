package io.hakes.gateway.job;

import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The immutable record of a job, which {@link JobStore} stores as JSON and shares between all gateways.
 *
 * @param id its id
 * @param type what it does
 * @param collection the collection's name
 * @param collectionId the collection's id
 * @param reason why it was started
 * @param owner the node id of the gateway that runs it
 * @param createdAt when it was accepted
 * @param startedAt approximately when it left the queue
 * @param cancelAsked whether cancellation has been requested
 * @param status its state, progress and result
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

    /** The key in a job's result whose value explains, in a sentence, why the job had nothing to do. */
    public static final String SKIPPED = "skipped";

    /** The start of a phase that goes on to say what the job waits for. */
    public static final String WAITING = "waiting";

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

    /** The states that a job passes through. */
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

    /**
     * Tells whether another job prevents this one from being accepted. Erase jobs conflict with nothing: one may wait a
     * long time for a replica, and that must not stop another from deleting its tenant.
     */
    boolean conflictsWith(Job other) {
        return type != Type.ERASE
                && other.type != Type.ERASE
                && !other.status.isOver()
                && collectionId.equals(other.collectionId)
                && type.changesIndex() == other.type.changesIndex();
    }

    /** Returns this job with a new status. A finished job is returned unchanged, and none goes back to the queue. */
    Job with(Status next) {
        Instant started = startedAt == null && next.state() == State.RUNNING ? Instant.now() : startedAt;
        return status.isOver() || next.state() == State.QUEUED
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
