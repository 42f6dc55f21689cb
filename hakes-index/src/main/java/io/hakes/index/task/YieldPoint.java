package io.hakes.index.task;

import java.util.function.Supplier;

/**
 * A place in a long loop where the work can be cancelled or paused. The loops call {@link #reach} every few tens of
 * microseconds, holding no lock. What happens there is up to whoever started the work: a server throws if the caller of
 * a search has gone, and makes a build give way to searches. By default nothing happens.
 */
public final class YieldPoint {
    private static final ScopedValue<Runnable> HANDLER = ScopedValue.newInstance();

    private YieldPoint() {}

    /** Does some work on this thread, and runs {@code handler} at each of its yield points. */
    public static <T> T handledBy(Runnable handler, Supplier<T> work) {
        return ScopedValue.where(HANDLER, handler).call(work::get);
    }

    /** Wraps a part of the present work that another thread is to do, so that it keeps the same handler. */
    public static Runnable inherit(Runnable work) {
        ScopedValue.Carrier binding = ScopedValue.where(HANDLER, HANDLER.orElse(() -> {}));
        return () -> binding.run(work);
    }

    public static void reach() {
        if (HANDLER.isBound()) {
            HANDLER.get().run();
        }
    }
}
