package io.hakes.core.stage;

import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/**
 * Marks the calls that no user waits for: those of jobs and of the recall monitor. The mark travels in Reactor's
 * context and across the wire, and a worker runs such calls, if they are heavy, on threads that yield to searches.
 */
public final class BackgroundPriority {
    private static final Context MARK = Context.of(BackgroundPriority.class, true);

    private BackgroundPriority() {}

    /** Marks every stage call that {@code work} makes. */
    public static <T> Mono<T> mark(Mono<T> work) {
        return work.contextWrite(MARK);
    }

    public static boolean isMarked(ContextView context) {
        return context.hasKey(BackgroundPriority.class);
    }
}
