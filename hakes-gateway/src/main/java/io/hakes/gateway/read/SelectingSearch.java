package io.hakes.gateway.read;

import static java.util.Objects.requireNonNull;

import io.hakes.core.stage.Include;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.route.Route;
import io.hakes.index.search.Effort;
import io.hakes.index.search.HitOptions;
import io.hakes.index.search.HitSelector;
import io.hakes.index.search.HitSelector.Candidate;
import java.util.List;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * One search with {@link HitOptions}. It runs the plain searches that its {@link HitSelector} asks for, all as of the
 * write that the first saw. Those bring ids and scores, and only the hits that are chosen are then fetched whole.
 */
public final class SelectingSearch {

    private final Searcher searcher;
    private final Reader reader;
    private final Route route;
    private final Search search;
    private final HitSelector selector;
    private final boolean allowPartial;

    /** Of {@code search}, the selector decides k and the filter. It is used once. */
    public SelectingSearch(
            Searcher searcher, Reader reader, Route route, Search search, HitSelector selector, boolean allowPartial) {
        this.searcher = searcher;
        this.reader = reader;
        this.route = route;
        this.search = search;
        this.selector = selector;
        this.allowPartial = allowPartial;
    }

    public Mono<Answer> run() {
        return step(route)
                .expand(earlier -> selector.next() == null ? Mono.empty() : stepAfter(earlier))
                .last()
                .flatMap(this::fetchHits);
    }

    private Mono<Answer> stepAfter(Answer earlier) {
        return step(route.exactlyAt(earlier.sequence())).map(later -> {
            FanOut.requireSame(later.sequence(), earlier.sequence());
            return summary(later.after(earlier), List.of(), earlier.partial());
        });
    }

    private Mono<Answer> step(Route to) {
        HitSelector.Step step = requireNonNull(selector.next());
        HitOptions options = selector.options();
        String key = options.groupBy() == null ? null : options.groupBy().key();
        Search plain = new Search(
                search.vector(),
                step.k(),
                step.filter(),
                step.exact() ? new Effort.Exact() : search.effort(),
                key == null ? Include.NOTHING : Include.valuesAt(key),
                options.after());
        return searcher.search(to, List.of(plain), allowPartial)
                .map(List::getFirst)
                .doOnNext(answer -> {
                    List<Candidate> hits = answer.hits().stream()
                            .map(hit -> new Candidate(
                                    hit.key(),
                                    hit.id(),
                                    hit.score(),
                                    key == null
                                            ? List.of()
                                            : requireNonNull(hit.metadata()).valuesAt(key)))
                            .toList();
                    selector.accept(hits, answer.passedOver(), answer.work().plan() == null);
                });
    }

    private Mono<Answer> fetchHits(Answer steps) {
        Route caughtUp = route.atLeast(steps.sequence());
        if (selector.options().diversity() == 0) {
            return fetch(caughtUp, selector.hits(_ -> null), steps, false);
        }
        List<Candidate> pool = selector.pool();
        return reader.byKey(caughtUp, keys(pool), Include.VECTOR, allowPartial)
                .publishOn(Schedulers.boundedElastic())
                .flatMap(found -> fetch(
                        caughtUp,
                        selector.hits(key -> found.get(key) instanceof StoredPoint point ? point.vector() : null),
                        steps,
                        found.size() < pool.size()));
    }

    private Mono<Answer> fetch(Route from, List<Candidate> chosen, Answer steps, boolean partial) {
        return reader.byKey(from, keys(chosen), search.include(), allowPartial).map(found -> {
            List<StoredPoint> hits = chosen.stream()
                    .flatMap(hit -> Stream.ofNullable(found.get(hit.key())).map(point -> point.withScore(hit.score())))
                    .toList();
            return summary(steps, hits, partial || hits.size() < chosen.size());
        });
    }

    private static Answer summary(Answer steps, List<StoredPoint> hits, boolean partial) {
        return new Answer(hits, steps.sequence(), 0, steps.partial() || partial, steps.work(), null);
    }

    private static long[] keys(List<Candidate> candidates) {
        return candidates.stream().mapToLong(Candidate::key).toArray();
    }
}
