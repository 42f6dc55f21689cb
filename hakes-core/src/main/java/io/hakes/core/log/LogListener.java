package io.hakes.core.log;

/**
 * Hears which logs have grown, so that nobody has to poll them all. This is only a hint: one call may stand for many
 * appends or for none, and in a cluster a call can be lost. The methods run on the log's threads, and must not block.
 */
public interface LogListener {
    /** The log of this collection may have grown. */
    void changed(String collection);

    /** Notifications may have been lost, so any log may have changed. */
    void missedChanges();
}
