package io.hakes.gateway.read;

import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.stage.FilterCall.Sequenced;
import io.hakes.gateway.route.Route;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.function.BiFunction;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/** Asks several workers at once. The first failure cancels the other calls. */
final class FanOut {

    /** The sequence number in what stands for the answer of a group that cannot be reached. */
    static final long UNREACHABLE = 0;

    private static final int MOST_ROUNDS = 4;

    private FanOut() {}

    /** Emits the answers in the order of the questions. */
    @SuppressWarnings("unchecked") // Each element comes from a Mono<R>.
    static <Q, R> Mono<List<R>> each(List<Q> questions, Function<Q, Mono<R>> ask) {
        if (questions.size() == 1) {
            return ask.apply(questions.getFirst()).map(List::of);
        }
        List<Mono<R>> calls = new ArrayList<>(questions.size());
        questions.forEach(question -> calls.add(ask.apply(question)));
        return calls.isEmpty() ? Mono.just(List.of()) : Mono.zip(calls, answers -> (List<R>) Arrays.asList(answers));
    }

    /**
     * Emits answers of filter groups that are all as of the same write, so that a read sees a batch in every group or
     * in none. If they differ, the groups that were ahead are asked again for the earliest of them. If one of those can
     * no longer go back so far, the others catch up with it instead.
     */
    static <R extends Sequenced> Mono<List<R>> atOneWrite(
            Route route, List<StreamId> groups, BiFunction<Route, StreamId, Mono<R>> ask) {
        Mono<List<R>> first = each(groups, group -> ask.apply(route, group));
        return groups.size() == 1 ? first : first.flatMap(answers -> align(route, groups, ask, answers, 1));
    }

    /** Throws unless a later step of a read has seen the same write as its first. The whole read is then run again. */
    static void requireSame(long sequence, long first) {
        if (sequence != first && sequence != UNREACHABLE) {
            throw ErrorCode.STALE.because("the points as of write " + first + " have been compacted away");
        }
    }

    private static <R extends Sequenced> Mono<List<R>> align(
            Route route, List<StreamId> groups, BiFunction<Route, StreamId, Mono<R>> ask, List<R> answers, int round) {
        LongSummaryStatistics seen = answers.stream()
                .mapToLong(Sequenced::sequence)
                .filter(sequence -> sequence != UNREACHABLE)
                .summaryStatistics();
        if (seen.getMin() >= seen.getMax()) {
            return Mono.just(answers);
        }
        if (round == MOST_ROUNDS) {
            throw ErrorCode.STALE.because("the filter groups could not be read as of one write");
        }
        long at = round == 1 ? seen.getMin() : seen.getMax();
        return each(groups, group -> {
                    R answer = answers.get(groups.indexOf(group));
                    return answer.sequence() == at || answer.sequence() == UNREACHABLE
                            ? Mono.just(answer)
                            : ask.apply(route.exactlyAt(at), group);
                })
                .flatMap(again -> align(route, groups, ask, again, round + 1));
    }
}
