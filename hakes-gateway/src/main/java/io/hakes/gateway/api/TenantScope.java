package io.hakes.gateway.api;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.http.Caller;
import io.hakes.gateway.json.PointId;
import io.hakes.gateway.write.IncomingPoint;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.TenantIds;
import java.util.List;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Confines one request to the points of one tenant. It translates between the ids and metadata filters of the request
 * and those of the tables, so that the read and write paths need no tenant checks of their own.
 *
 * @param tenant null in a collection that has no tenants
 * @param prefix what the stored ids start with
 */
record TenantScope(@Nullable String tenant, String prefix) {

    private static final TenantScope WHOLE_COLLECTION = new TenantScope(null, "");

    /** Takes the tenant from the request or from its key. A multi-tenant collection always requires one. */
    static TenantScope of(Caller caller, @Nullable PointId named, CollectionState collection) {
        String allowed = caller.grant().tenant();
        if (allowed != null && named != null && !allowed.equals(named.text())) {
            throw caller.refuse("this key is limited to another tenant of '" + collection.name() + "'");
        }
        String tenant = named == null ? allowed : named.text();
        if (collection.settings().multiTenant() == (tenant == null)) {
            throw RequestChecks.invalid(
                    tenant == null
                            ? "tenant is required, since the collection is multiTenant"
                            : "tenant is given, but the collection was not created as multiTenant");
        }
        return tenant == null ? WHOLE_COLLECTION : new TenantScope(tenant, TenantIds.prefixOf(tenant));
    }

    String storedId(String id) {
        return prefix.concat(id);
    }

    List<String> storedIds(List<String> ids) {
        return tenant == null ? ids : ids.stream().map(this::storedId).toList();
    }

    List<IncomingPoint> stored(List<IncomingPoint> points) {
        return tenant == null
                ? points
                : points.stream()
                        .map(point -> point.withId(storedId(point.id())))
                        .toList();
    }

    /** Returns the id that a caller sees. As a last guard, a point of another tenant fails the whole call. */
    String shownId(String storedId) {
        if (!storedId.startsWith(prefix)) {
            throw new IllegalStateException("a point of another tenant was about to be returned");
        }
        return storedId.substring(prefix.length());
    }

    MetadataFilter confine(MetadataFilter filter) {
        return tenant == null ? filter : MetadataFilter.Tenant.around(tenant, filter);
    }

    /** Like {@link #confine}, but null stands for a filter that matches every point, in the argument and the result. */
    @Nullable
    MetadataFilter confineOptional(@Nullable MetadataFilter filter) {
        return tenant == null ? filter : MetadataFilter.Tenant.around(tenant, filter);
    }

    /** Removes the tenant's prefix from the ids in the message of a {@code LIMIT_EXCEEDED} error. */
    <T> Mono<T> withShownIds(Mono<T> write) {
        return tenant == null
                ? write
                : write.onErrorMap(
                        ErrorCode.LIMIT_EXCEEDED::matches,
                        error -> ErrorCode.LIMIT_EXCEEDED.because(
                                HakesException.describe(error).replace(prefix, "")));
    }
}
