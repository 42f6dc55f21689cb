package io.hakes.gateway.api;

import static java.util.Objects.requireNonNull;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.http.AuditLog;
import io.hakes.core.http.Caller;
import io.hakes.gateway.route.CollectionRouter;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The REST routes for aliases: additional names of collections, which can be switched atomically. */
@RestController
@RequestMapping("/v1/aliases")
final class AliasController {
    private final CollectionRouter router;

    record AliasTarget(@Nullable String collection) {}

    record Alias(String alias, String collection) {}

    record AliasList(List<Alias> aliases) {}

    AliasController(CollectionRouter router) {
        this.router = router;
    }

    @PutMapping("/{alias}")
    Mono<Alias> putAlias(@PathVariable String alias, @RequestBody AliasTarget request) {
        RequestChecks.name(alias);
        String collection = RequestChecks.name(RequestChecks.required("collection", request.collection()));
        Mono<Alias> put = Caller.with(caller -> router.changeCatalog(catalog -> {
                    requireCovered(caller, catalog, alias);
                    requireCovered(caller, catalog, collection);
                    return catalog.withAlias(alias, collection);
                }))
                .map(catalog ->
                        new Alias(alias, requireNonNull(catalog.aliases().get(alias))));
        return AuditLog.change(put, done -> "pointed alias '" + alias + "' at collection '" + done.collection() + "'");
    }

    @GetMapping
    Mono<AliasList> listAliases() {
        return Caller.with(caller -> router.catalog()
                .flatMap(catalog -> Flux.fromIterable(new TreeMap<>(catalog.aliases()).entrySet())
                        .map(entry -> new Alias(entry.getKey(), entry.getValue()))
                        .filterWhen(alias -> router.isVisible(
                                alias.collection(), requireNonNull(catalog.find(alias.collection())), caller.grant()))
                        .collectList()
                        .map(AliasList::new)));
    }

    @DeleteMapping("/{alias}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    Mono<Void> dropAlias(@PathVariable String alias) {
        Mono<Catalog> drop = Caller.with(caller -> router.changeCatalog(catalog -> {
            requireCovered(caller, catalog, alias);
            return catalog.withoutAlias(alias);
        }));
        return AuditLog.change(drop.then(), "removed alias '" + alias + "'");
    }

    /** The caller's grant must cover the collection that a name resolves to, or the name itself if it is unused. */
    private static void requireCovered(Caller caller, Catalog catalog, String name) {
        caller.requireCovered(catalog.aliases().getOrDefault(name, name), name);
    }
}
