package io.hakes.gateway.api;

import io.hakes.core.http.Caller;
import io.hakes.gateway.read.CollectionReader;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.gateway.route.ReadOptions;
import io.hakes.index.filter.TenantCount;
import io.hakes.index.metadata.MetadataFilter;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** The REST route that lists the tenants of a collection. */
@RestController
final class TenantController {

    private static final int DEFAULT_PAGE = 1000;

    private final CollectionRouter router;
    private final CollectionReader reader;
    private final LimitProperties limits;

    /** {@code nextCursor} is null on the last page. */
    record TenantList(List<TenantCount> tenants, @Nullable String nextCursor) {}

    TenantController(CollectionRouter router, CollectionReader reader, LimitProperties limits) {
        this.router = router;
        this.reader = reader;
        this.limits = limits;
    }

    @GetMapping("/v1/collections/{name}/tenants")
    Mono<TenantList> listTenants(
            @PathVariable String name,
            @RequestParam(required = false) @Nullable String limit,
            @RequestParam(required = false) @Nullable String cursor) {
        int most = limit == null
                ? DEFAULT_PAGE
                : RequestChecks.between("limit", NameCursor.limit(limit), 1, Math.max(DEFAULT_PAGE, limits.points()));
        String after = NameCursor.decode(cursor, "tenants");
        return Caller.with(caller -> router.read(name, ReadOptions.SESSION, route -> {
            if (!route.state().settings().multiTenant()) {
                throw RequestChecks.invalid("the collection has no tenants, since it was not created as multiTenant");
            }
            if (caller.grant().tenant() instanceof String own) {
                return reader.count(route, MetadataFilter.Tenant.around(own, null))
                        .map(count ->
                                new TenantList(count == 0 ? List.of() : List.of(new TenantCount(own, count)), null));
            }
            return reader.tenants(route, after, most + 1)
                    .map(found -> found.size() <= most
                            ? new TenantList(found, null)
                            : new TenantList(
                                    found.subList(0, most),
                                    NameCursor.encode(found.get(most - 1).tenant())));
        }));
    }
}
