package io.hakes.gateway.maintain;

import static java.util.Objects.requireNonNull;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Generation;
import io.hakes.core.collection.ParameterVersion;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogHead;
import io.hakes.core.stage.FilterCall;
import io.hakes.gateway.job.JobContext;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.index.params.SearchParameters;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import reactor.core.publisher.Mono;

/**
 * A job's handle on the generation that it works on: runs each blocking step against that generation, with retries.
 * Writes continue while the job runs, so each step looks the generation up again in the current head.
 * {@link DistributedIndex} adapts it to the index library's interface.
 */
final class JobGeneration {
    private final JobServices services;
    private final JobContext context;
    private final Function<LogHead, Generation> find;

    /** {@code find} looks the generation up in a head, and throws if it no longer exists. */
    JobGeneration(JobServices services, JobContext context, Function<LogHead, Generation> find) {
        this.services = services;
        this.context = context;
        this.find = find;
    }

    /** Returns a handle on the generation that is active now. */
    static JobGeneration active(JobServices services, JobContext context) {
        int number =
                services.step(context, head -> Mono.just(head.state().active().number()));
        return new JobGeneration(services, context, head -> {
            if (head.state().active().number() != number) {
                throw ErrorCode.JOB_CONFLICT.because("the index was rebuilt while the job ran");
            }
            return head.state().active();
        });
    }

    static HakesException notBuilt(CollectionState collection) {
        return ErrorCode.INDEX_NOT_BUILT.because(
                "collection '" + collection.name() + "' has no index yet; run a build job first");
    }

    /**
     * Runs a step that sees every write so far, and waits for it. The step may be retried, so it must be idempotent.
     */
    <T> T step(Function<CollectionRoute, Mono<T>> work) {
        return services.step(
                context, head -> work.apply(CollectionRoute.at(head).to(find.apply(head))));
    }

    CollectionRoute route() {
        return step(Mono::just);
    }

    BuiltIndex index() {
        CollectionRoute route = route();
        BuiltIndex index = route.generation().index();
        if (index == null) {
            throw notBuilt(route.state());
        }
        return index;
    }

    /**
     * Stores search parameters, and returns their version. The number is chosen first, so a retry adds no duplicate.
     */
    int add(SearchParameters parameters, boolean learned) {
        ParameterVersion version = ParameterVersion.create(route().state().lastVersion() + 1, learned);
        services.step(context, head -> services.parameters().add(head, find.apply(head), version, parameters));
        return version.version();
    }

    <R> R askAnyGroup(FilterCall<R> call) {
        return step(route -> services.transport().call(route.target(route.anyGroup()), call));
    }

    /** Copies the search parameters, with their curves and metadata, from a generation with equal insert parameters. */
    void copyVersionsOf(JobGeneration source) {
        BuiltIndex index = source.index();
        for (ParameterVersion version : index.versions()) {
            SearchParameters parameters = SearchParameters.fromBytes(
                    source.askAnyGroup(new FilterCall.ReadSearchParameters(version.version())));
            services.step(context, head -> services.parameters().add(head, find.apply(head), version, parameters));
        }
        // An operator may have activated another version meanwhile.
        services.step(
                context,
                head -> services.parameters()
                        .change(
                                head,
                                find.apply(head),
                                _ -> requireNonNull(source.find.apply(head).index())));
    }

    void change(UnaryOperator<BuiltIndex> change) {
        services.step(context, head -> services.parameters().change(head, find.apply(head), change));
    }

    /**
     * If this generation is active, makes the job ignore cancellation from now on. Call it before a change that
     * searches would see.
     */
    void passPointOfNoReturnIfActive() {
        CollectionRoute route = route();
        if (route.generation().number() == route.state().active().number()) {
            context.passPointOfNoReturn();
        }
    }

    /** Waits until a replica of each of the generation's streams has applied the whole log. */
    void awaitWorkers() {
        step(route ->
                services.reader().sizes(route, route.generation().streams()).count());
    }
}
