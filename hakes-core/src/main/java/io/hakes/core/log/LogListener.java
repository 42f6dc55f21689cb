package io.hakes.core.log;

/**
 * Receives notifications of which logs have grown, so that nobody has to poll them all. A notification is only a hint:
 * it may stand for many appends or for none, and in a cluster it can be lost. The methods run on the log's threads, and
 * must not block.
 */
public interface LogListener {
    /** The log of this collection may have grown. */
    void changed(String collection);

    /** Notifications may have been lost, so any log may have changed. */
    void missedChanges();
}
