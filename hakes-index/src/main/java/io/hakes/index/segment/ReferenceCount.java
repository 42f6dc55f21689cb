package io.hakes.index.segment;

import java.lang.foreign.Arena;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts the users of a resource, and frees it on the thread of the last one. Its creator is the first user. */
public final class ReferenceCount {

    private static final Cleaner CLEANER = Cleaner.create();

    private final AtomicInteger users = new AtomicInteger(1);
    private final Runnable free;

    public ReferenceCount(Runnable free) {
        this.free = free;
    }

    /**
     * Returns a count that closes an arena. If its users are abandoned, as when a program never closes an embedded
     * index, the arena is closed some time after they have been collected.
     */
    static ReferenceCount closing(Arena arena) {
        Object token = new Object();
        Cleaner.Cleanable cleanable = CLEANER.register(token, arena::close);
        return new ReferenceCount(() -> {
            try {
                cleanable.clean();
            } finally {
                Reference.reachabilityFence(token);
            }
        });
    }

    /** Adds a user, unless the resource has been freed. */
    public boolean tryRetain() {
        return users.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
    }

    /** Adds a user, on behalf of one that is still there. */
    public void retain() {
        if (!tryRetain()) {
            throw new IllegalStateException("the resource has been freed");
        }
    }

    public void release() {
        int left = users.decrementAndGet();
        if (left < 0) {
            users.incrementAndGet();
            throw new IllegalStateException("the resource was released more often than retained");
        }
        if (left == 0) {
            free.run();
        }
    }
}
