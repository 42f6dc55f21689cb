package io.hakes.gateway.api;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.ParameterVersion;
import io.hakes.core.collection.TuningResult;
import io.hakes.core.http.AuditLog;
import io.hakes.gateway.admin.ParameterAdmin;
import io.hakes.gateway.json.UserText;
import io.hakes.gateway.route.CollectionRouter;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** The REST routes that list the versions of a collection's search parameters, and activate one. */
@RestController
@RequestMapping("/v1/collections/{name}/parameters")
final class ParameterController {
    private final CollectionRouter router;
    private final ParameterAdmin store;

    enum ParameterKind {
        BASE,
        LEARNED
    }

    record ParameterView(
            int version,
            ParameterKind kind,
            boolean active,
            Instant createdAt,
            @Nullable Double validationRecall,
            @Nullable Double baselineRecall,
            @Nullable CurveView curve) {}

    record CurveView(int queries, boolean realQueries, long points, List<CurveStep> steps) {
        static CurveView of(TuningResult tuned) {
            return new CurveView(
                    tuned.queries(),
                    tuned.realQueries(),
                    tuned.points(),
                    tuned.curve().all().stream()
                            .map(step -> new CurveStep(
                                    step.k(),
                                    step.recall(),
                                    step.cost(),
                                    TuningView.of(step.plan().tuning())))
                            .toList());
        }
    }

    record CurveStep(int k, double recall, int cost, TuningView tuning) {}

    record ParameterList(List<ParameterView> parameters) {}

    ParameterController(CollectionRouter router, ParameterAdmin store) {
        this.router = router;
        this.store = store;
    }

    @GetMapping
    Mono<ParameterList> listParameters(@PathVariable String name) {
        return router.withHead(
                name,
                head -> Mono.just(new ParameterList(
                        head.state().active().index() instanceof BuiltIndex index
                                ? index.finishedVersions().stream()
                                        .map(version -> view(index, version))
                                        .toList()
                                : List.of())));
    }

    @PostMapping("/{version}/activate")
    Mono<ParameterList> activateParameters(@PathVariable String name, @PathVariable String version) {
        if (!version.matches("[0-9]{1,9}")) {
            throw RequestChecks.invalid("version must be a whole number, not '" + UserText.shorten(version) + "'");
        }
        return AuditLog.change(
                        router.withHead(name, head -> store.activate(head, Integer.parseInt(version)))
                                .then(),
                        "activated version " + version + " of the parameters of collection '" + name + "'")
                .then(listParameters(name));
    }

    private static ParameterView view(BuiltIndex index, ParameterVersion version) {
        return new ParameterView(
                version.version(),
                version.learned() ? ParameterKind.LEARNED : ParameterKind.BASE,
                version.version() == index.activeVersion(),
                version.createdAt(),
                version.validationRecall(),
                version.baselineRecall(),
                version.tuned() == null ? null : CurveView.of(version.tuned()));
    }
}
