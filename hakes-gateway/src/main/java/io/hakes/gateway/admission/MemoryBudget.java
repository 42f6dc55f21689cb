package io.hakes.gateway.admission;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;

/**
 * A pool of bytes that requests borrow from for as long as they run. Thread-safe: the lock is held only for the
 * accounting, and waiters are woken outside it.
 *
 * <p>The capacity can be exceeded in two cases. A request that is the only borrower may take more, so that no request
 * within the limits is refused forever. And one waiting request at a time may overdraw, which prevents a deadlock when
 * the whole pool is lent to bodies that are half read.
 */
final class MemoryBudget {
    private record Waiter(Loan loan, long bytes, MonoSink<Void> sink) {}

    private final long capacity;
    private final Deque<Waiter> waiters = new ArrayDeque<>();
    private long lent;
    private @Nullable Loan overdrawn;

    MemoryBudget(long capacity) {
        this.capacity = capacity;
    }

    /** What one request has borrowed. */
    final class Loan implements AutoCloseable {
        private long bytes;
        private boolean closed;

        /** Borrows more without waiting. Returns false if the budget has too little. */
        boolean tryAdd(long more) {
            synchronized (MemoryBudget.this) {
                if (lent > bytes && lent + more > capacity) {
                    return false;
                }
                take(more);
                return true;
            }
        }

        /**
         * Completes once it has borrowed more. Waiters are served in order, so small ones cannot starve a large one.
         */
        Mono<Void> add(long more) {
            return Mono.create(sink -> {
                Waiter waiter = new Waiter(this, more, sink);
                change(() -> waiters.add(waiter));
                sink.onCancel(() -> change(() -> waiters.remove(waiter)));
            });
        }

        @Override
        public void close() {
            change(() -> {
                lent -= bytes;
                bytes = 0;
                closed = true;
                if (lent <= capacity || equals(overdrawn)) {
                    overdrawn = null;
                }
            });
        }

        private boolean tryOverdraw(long more) {
            // A request that holds nothing yet would free nothing by finishing first.
            if (bytes == 0 || !(overdrawn == null || equals(overdrawn))) {
                return false;
            }
            overdrawn = this;
            take(more);
            return true;
        }

        private void take(long more) {
            if (!closed) {
                lent += more;
                bytes += more;
            }
        }
    }

    Loan loan() {
        return new Loan();
    }

    private void change(Runnable change) {
        List<Waiter> served = new ArrayList<>();
        synchronized (this) {
            change.run();
            boolean isFirstInLine = true;
            for (Iterator<Waiter> line = waiters.iterator(); line.hasNext(); ) {
                Waiter next = line.next();
                if ((isFirstInLine && next.loan().tryAdd(next.bytes()))
                        || next.loan().tryOverdraw(next.bytes())) {
                    line.remove();
                    served.add(next);
                } else {
                    isFirstInLine = false;
                }
            }
        }
        served.forEach(waiter -> waiter.sink().success());
    }
}
