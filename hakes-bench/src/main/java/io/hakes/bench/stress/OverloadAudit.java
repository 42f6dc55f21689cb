package io.hakes.bench.stress;

import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.server.CollectionClient;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;

/** Checks what the {@link ExpensiveRequests#writes} have left in a collection. */
record OverloadAudit(CollectionClient collection, Checks checks) {
    /** Takes the numbers of the writes that were acknowledged, and of those that got a 429. */
    void check(List<Integer> acknowledged, List<Integer> shed) {
        int kept = countStored(acknowledged, ExpensiveRequests::marker);
        int applied = countStored(shed, ExpensiveRequests::marker);
        int expired = countStored(acknowledged, ExpensiveRequests::expired);
        int indexed = count(Map.of(
                "tenant", ExpensiveRequests.LARGE_TENANT, "filter", Map.of("$text", ExpensiveRequests.MARKER_WORD)));
        Report.line(
                "  Stored: %,d of %,d acknowledged writes, and %,d of %,d that got a 429. The text index has %,d",
                kept, acknowledged.size(), applied, shed.size(), indexed);
        checks.require(kept == acknowledged.size(), "an acknowledged write is lost");
        checks.require(applied == 0, "a write that got a 429 was applied");
        checks.require(indexed == acknowledged.size(), "the text index does not match the acknowledged writes");
        checks.require(expired == 0, "a point that has expired is returned");
        checks.require(
                IntStream.range(0, ExpensiveRequests.SMALL_TENANTS)
                        .map(tenant -> count(Map.of("tenant", ExpensiveRequests.smallTenant(tenant))))
                        .allMatch(points -> points == ExpensiveRequests.SMALL_TENANT_POINTS),
                "a tenant that got no write has gained or lost points");
    }

    private int count(Map<String, ?> request) {
        return collection.post("/points/count", request).get("count").asInt();
    }

    private int countStored(List<Integer> writes, IntFunction<String> id) {
        return writes.stream()
                .map(id::apply)
                .gather(Gatherers.windowFixed(5000))
                .map(ids -> Map.of("tenant", ExpensiveRequests.LARGE_TENANT, "ids", ids, "include", List.of()))
                .mapToInt(
                        get -> collection.post("/points/get", get).get("points").size())
                .sum();
    }
}
