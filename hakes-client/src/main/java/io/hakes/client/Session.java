package io.hakes.client;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/**
 * Lets a client read its own writes through any gateway, by sending the sequence number of its last write to a
 * collection with each read of it.
 *
 * <p>A sequence number belongs to a collection, but a client knows only names, and a name comes to mean another
 * collection when that is created anew or an alias is switched. On any sign of this the old number is forgotten, and
 * reads are strong until every gateway can be expected to have heard of the change.
 */
final class Session {
    private static final Duration SETTLING = Duration.ofSeconds(3);

    private final Map<String, Mark> marks = new ConcurrentHashMap<>();

    /** {@code strongUntil} is by {@link System#nanoTime}. */
    private record Mark(long sequence, long strongUntil) {
        static Mark settled(long sequence) {
            return new Mark(sequence, System.nanoTime());
        }

        static Mark unsettled(long sequence) {
            return new Mark(sequence, System.nanoTime() + SETTLING.toNanos());
        }

        boolean isSettled() {
            return System.nanoTime() - strongUntil >= 0;
        }

        Mark and(Mark other) {
            return new Mark(
                    Math.max(sequence, other.sequence),
                    strongUntil - other.strongUntil > 0 ? strongUntil : other.strongUntil);
        }
    }

    /** Runs a write, and remembers its sequence number. */
    Mono<WriteResult> write(String name, Mono<WriteResult> write) {
        return Mono.defer(() -> {
            long before = mark(name).sequence;
            return write.doOnNext(result -> {
                long sequence = result.sequence();
                // Within one collection the numbers never go back.
                if (sequence < before) {
                    outdate(name, before);
                }
                marks.merge(name, Mark.settled(sequence), Mark::and);
            });
        });
    }

    /** Runs a read, given the fields to add to its request. {@code floor} is the caller's own minSequence, or 0. */
    <T> Mono<T> read(String name, Consistency consistency, long floor, Function<Body, Mono<T>> read) {
        return Mono.defer(() -> {
            if (consistency != Consistency.SESSION) {
                return read.apply(fields(consistency, floor));
            }
            Mark mark = mark(name);
            if (!mark.isSettled()) {
                return read.apply(fields(Consistency.STRONG, floor));
            }
            // A number past the end of the log is an invalid request. If it passes without the number, that was why.
            return read.apply(fields(consistency, Math.max(floor, mark.sequence)))
                    .onErrorResume(
                            error -> mark.sequence > floor && HakesException.has(error, "invalid_request"),
                            error -> read.apply(fields(Consistency.STRONG, floor))
                                    .doOnNext(answer -> outdate(name, mark.sequence)));
        });
    }

    /** Notes that the name has just been given to a collection, which may be the one that it had. */
    void named(String name) {
        marks.merge(name, Mark.unsettled(0), Mark::and);
    }

    void forget(String name) {
        marks.remove(name);
    }

    private Mark mark(String name) {
        return marks.getOrDefault(name, Mark.settled(0));
    }

    private void outdate(String name, long sequence) {
        marks.computeIfPresent(name, (key, mark) -> Mark.unsettled(mark.sequence == sequence ? 0 : mark.sequence));
    }

    private static Body fields(Consistency consistency, long minSequence) {
        return Body.EMPTY
                .with("consistency", Json.name(consistency))
                .with("minSequence", minSequence == 0 ? null : minSequence);
    }
}
