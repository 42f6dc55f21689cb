package io.hakes.gateway.read;

import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.FilterCall.Sequenced;
import io.hakes.core.stage.StageTransport;
import io.hakes.gateway.route.CollectionRoute;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Calls several workers concurrently and collects their responses. The first failure cancels the other calls. It can
 * also repeat calls to the filter groups until all their responses are as of the same write.
 */
public final class FanOut {

    /** The sequence number in the placeholder response for a group that cannot be reached. */
    static final long UNREACHABLE = 0;

    private static final int MOST_ROUNDS = 4;

    private FanOut() {}

    /** Sends one call to every filter group, and emits their responses, all as of the same write. */
    public static <R extends Sequenced> Mono<List<R>> askGroups(
            StageTransport transport, CollectionRoute route, FilterCall<R> call) {
        return askGroups(transport, route, call, null);
    }

    /** {@code unreachable} replaces the response of a group that cannot be reached. If it is null, the call fails. */
    static <R extends Sequenced> Mono<List<R>> askGroups(
            StageTransport transport, CollectionRoute route, FilterCall<R> call, @Nullable R unreachable) {
        return atSameSequence(route, route.groups(), (to, group) -> {
            Mono<R> answer = transport.call(to.target(group), call);
            return unreachable == null ? answer : answer.onErrorReturn(ErrorCode.UNAVAILABLE::matches, unreachable);
        });
    }

    /** Emits the responses in the order of the requests. */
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
     * Calls the filter groups, and emits responses that all have the same sequence number, so that a read sees a batch
     * in every group or in none. If the first responses differ, the groups that were ahead are asked again at the
     * lowest sequence number. If one of them can no longer go back that far, the others are asked at the highest
     * instead.
     */
    static <R extends Sequenced> Mono<List<R>> atSameSequence(
            CollectionRoute route, List<StreamId> groups, BiFunction<CollectionRoute, StreamId, Mono<R>> ask) {
        Mono<List<R>> first = each(groups, group -> ask.apply(route, group));
        return groups.size() == 1 ? first : first.flatMap(answers -> align(route, groups, ask, answers, 1));
    }

    /** Throws STALE, which retries the whole read, unless a later step saw the same sequence number as the first. */
    static void requireSame(long sequence, long first) {
        if (sequence != first && sequence != UNREACHABLE) {
            throw ErrorCode.STALE.because("the points as of write " + first + " have been compacted away");
        }
    }

    private static <R extends Sequenced> Mono<List<R>> align(
            CollectionRoute route,
            List<StreamId> groups,
            BiFunction<CollectionRoute, StreamId, Mono<R>> ask,
            List<R> answers,
            int round) {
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
