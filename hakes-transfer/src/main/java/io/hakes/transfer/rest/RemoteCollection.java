package io.hakes.transfer.rest;

import static java.util.Objects.requireNonNullElse;

import io.hakes.client.CollectionInfo;
import io.hakes.client.CollectionPage;
import io.hakes.client.Consistency;
import io.hakes.client.HakesClient;
import io.hakes.client.HakesCollection;
import io.hakes.client.Include;
import io.hakes.client.Page;
import io.hakes.client.Scroll;
import io.hakes.client.TenantCount;
import io.hakes.client.TenantPage;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.Point;
import java.io.IOException;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A collection on a server, by its name or an alias. It need not exist. */
public record RemoteCollection(Connection connection, String name) {
    private static final int MAX_PAGE_POINTS = 2000;
    private static final int FIRST_PAGE_POINTS = 16;
    private static final int TENANTS_PER_PAGE = 1000;
    private static final long PAGE_BYTES = 4 << 20;

    /** About what a float takes as decimal text, with its comma. */
    private static final int COMPONENT_BYTES = 12;

    /** Takes the points of a scroll. */
    public interface PointSink {
        void accept(Point point) throws IOException;
    }

    /** Returns words like "768 dimensions, cosine". */
    public static String shape(CollectionInfo collection) {
        return Reporter.count(collection.dimension(), "dimension") + ", "
                + collection.metric().name().toLowerCase(Locale.ROOT);
    }

    /** As {@link Connection#call}, on this collection. */
    public <T> T call(Function<HakesCollection, T> calls) {
        return connection.call(client -> calls.apply(client.collection(name)));
    }

    /** Tells whether the name is taken, even by a collection that is too damaged to be described. */
    public boolean exists() {
        return listing().unavailable().containsKey(name) || find() != null;
    }

    public CollectionInfo describe() {
        return call(HakesCollection::info);
    }

    /** Returns null if there is no such collection. */
    public @Nullable CollectionInfo find() {
        try {
            return describe();
        } catch (Refusal e) {
            if (e.code().equals("collection_not_found")) {
                return null;
            }
            throw e;
        }
    }

    /** As {@link #call(Function)}, on a tenant's view unless the tenant is null. */
    public <T> T call(@Nullable String tenant, Function<HakesCollection, T> calls) {
        return call(whole -> calls.apply(tenant == null ? whole : whole.tenant(tenant)));
    }

    /** Tells whether the key is one tenant's, so that calls need not name any. */
    public boolean keyNamesTenant() {
        return connection.call(HakesClient::currentKey).tenant() != null;
    }

    /** Gives the points of one tenant after another to the sink, each with its tenant. */
    public void scrollTenants(PointSink sink) throws IOException {
        String cursor = null;
        do {
            String after = cursor;
            TenantPage page = call(collection -> collection.tenants(TENANTS_PER_PAGE, after));
            for (TenantCount each : page.tenants()) {
                scroll(each.tenant(), point -> sink.accept(point.withTenant(each.tenant())));
            }
            cursor = page.nextCursor();
        } while (cursor != null);
    }

    /**
     * Gives the points of the collection, or of one tenant, to the sink. They come oldest write first, in pages that
     * are sized by the bytes of the one before.
     */
    public void scroll(@Nullable String tenant, PointSink sink) throws IOException {
        Scroll scroll = Scroll.all().include(Include.VECTOR, Include.METADATA, Include.DOCUMENT);
        int ceiling = MAX_PAGE_POINTS;
        int limit = FIRST_PAGE_POINTS;
        while (true) {
            Scroll request = scroll.pageSize(limit);
            Page page;
            try {
                page = call(
                        tenant,
                        collection ->
                                collection.withConsistency(Consistency.STRONG).page(request));
            } catch (Refusal e) {
                if (!e.isAboutSize() || limit == 1) {
                    throw e;
                }
                limit /= 2;
                ceiling = limit;
                continue;
            }
            long bytes = 1;
            for (io.hakes.client.Point point : page.points()) {
                sink.accept(Point.of(point));
                bytes += approximateBytes(point);
            }
            if (page.nextCursor() == null) {
                return;
            }
            scroll = scroll.after(page.nextCursor());
            limit = Math.clamp(limit * PAGE_BYTES / bytes, 1, Math.min(ceiling, 4 * limit));
        }
    }

    private static long approximateBytes(io.hakes.client.Point point) {
        return (long) COMPONENT_BYTES * point.vector().length
                + point.id().length()
                + point.metadata().toString().length()
                + requireNonNullElse(point.document(), "").length();
    }

    /** A server of the first release refuses the prefix, and is asked for its whole list. */
    private CollectionPage listing() {
        try {
            return connection.call(client -> client.collections(name, 1, null));
        } catch (Refusal e) {
            if (!e.code().equals("invalid_request")) {
                throw e;
            }
            return connection.call(HakesClient::allCollections);
        }
    }
}
