package io.hakes.gateway.route;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Generation;
import io.hakes.core.collection.StreamId;
import io.hakes.core.log.LogHead;
import io.hakes.core.stage.CallTarget;
import io.hakes.index.segment.Expiry;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Tells one read or write which workers to call and what they must show: a collection, the generation whose groups and
 * shards to use, and the range of writes that it must see. It is unrelated to an HTTP route.
 *
 * @param state the collection
 * @param generation the generation to use
 * @param minSequence the write that every worker must have applied
 * @param maxSequence the last write that the filter groups should show, so that they are likely to show the same ones
 * @param expiry which points have expired, by this gateway's clock when the operation began
 */
public record CollectionRoute(
        CollectionState state, Generation generation, long minSequence, long maxSequence, Expiry expiry) {

    /** Creates a route with no upper bound on the writes, which evaluates expiry at the current time. */
    public CollectionRoute(CollectionState state, Generation generation, long minSequence) {
        this(
                state,
                generation,
                minSequence,
                Long.MAX_VALUE,
                state.settings().timeToLive().expiryAt(System.currentTimeMillis()));
    }

    /** Returns a route to the active generation that sees every write up to this head. */
    public static CollectionRoute at(LogHead head) {
        CollectionRoute route = new CollectionRoute(head.state(), head.state().active(), head.sequence());
        return route.groups().size() > 1 ? route.upTo(head.sequence()) : route;
    }

    public CollectionRoute atLeast(long sequence) {
        return new CollectionRoute(
                state, generation, Math.max(minSequence, sequence), Math.max(maxSequence, sequence), expiry);
    }

    /** Hides later writes, but none that the operation must see. */
    public CollectionRoute upTo(long sequence) {
        return new CollectionRoute(state, generation, minSequence, Math.max(minSequence, sequence), expiry);
    }

    public CollectionRoute exactlyAt(long sequence) {
        return atLeast(sequence).upTo(sequence);
    }

    public CollectionRoute to(Generation other) {
        return new CollectionRoute(state, other, minSequence, maxSequence, expiry);
    }

    public CallTarget target(StreamId stream) {
        return new CallTarget(state.id(), stream, generation.table(stream), minSequence, maxSequence, expiry);
    }

    public List<StreamId> groups() {
        return generation.groups();
    }

    public List<StreamId> shards() {
        return generation.placement().shards();
    }

    /** Picks a group for work that any group can do. */
    public StreamId anyGroup() {
        return groups().get(ThreadLocalRandom.current().nextInt(groups().size()));
    }
}
