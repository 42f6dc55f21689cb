package io.hakes.core.log;

import io.hakes.core.collection.CollectionState;

/**
 * The end of a collection's log, with the collection's current state.
 *
 * @param position the last append
 * @param revision the sequence number of the last append that changed the state
 * @param state the collection as of that append
 */
public record LogHead(LogPosition position, long revision, CollectionState state) {

    public long sequence() {
        return position.sequence();
    }
}
