package io.hakes.index.filter;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.index.metadata.TenantIds;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.task.YieldPoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A tenant, and how many points it has. */
public record TenantCount(String tenant, long count) {

    /** Returns, in code point order, the first tenants after a name that have live points. No name is empty. */
    public static List<TenantCount> list(Snapshot<FilterIndex> snapshot, String after, int limit) {
        List<TenantCount> counts = new ArrayList<>();
        String tenant = after;
        while (counts.size() < limit
                && snapshot.rows().firstIdFrom(TenantIndex.above(tenant), snapshot.slots()) instanceof byte[] id) {
            YieldPoint.reach();
            tenant = TenantIds.tenantOf(new String(id, UTF_8));
            long live = Arrays.stream(TenantIndex.lookUp(snapshot, tenant, 0))
                    .filter(snapshot::isLive)
                    .count();
            if (live > 0) {
                counts.add(new TenantCount(tenant, live));
            }
        }
        return counts;
    }
}
