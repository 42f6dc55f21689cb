package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.Deployment;
import io.hakes.bench.faults.deployment.Reply;
import io.hakes.bench.faults.deployment.ServerProcess;
import io.hakes.bench.faults.history.Event;
import io.hakes.bench.faults.history.Event.Level;
import io.hakes.bench.faults.history.History;
import io.hakes.bench.faults.history.Point;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Sends reads of every kind, and records what they show. Any thread may use it. */
final class ReadClient {
    private static final int EVERYTHING = WriteScript.LANES * WriteScript.SLOTS + 1;
    private static final List<String> PARTS = List.of("vector", "metadata", "document");

    private final Deployment deployment;
    private final WriteScript script;
    private final History history;
    private final AtomicLong numbers = new AtomicLong();
    private final AtomicLong audits = new AtomicLong();

    /** A request to one tenant, and those of the tenant's lanes whose every point it must return. */
    private record Query(int tenant, String path, Map<String, Object> body, IntPredicate covers) {
        static Query scroll(int tenant) {
            return new Query(tenant, "/points/scroll", Map.of("limit", EVERYTHING), _ -> true);
        }
    }

    ReadClient(Deployment deployment, WriteScript script, History history) {
        this.deployment = deployment;
        this.script = script;
        this.history = history;
    }

    /** Reads a lane in a random way, and tells whether there was a response. */
    boolean lane(int lane, ServerProcess gateway, Level level, long minSequence) {
        int tenant = script.tenantOf(lane);
        Map<String, Object> filter = script.filter(lane);
        float[] near = script.vector(lane, 0, 0);
        int room = 2 * WriteScript.SLOTS;
        int way = ThreadLocalRandom.current().nextInt(script.hasText() ? 6 : 4);
        Map<String, Object> body = switch (way) {
            case 0 -> Map.of("ids", script.ids(lane, WriteScript.allSlots()));
            case 1 -> Map.of("filter", filter, "limit", room);
            case 2 -> Map.of("filter", filter, "vector", near, "k", room);
            case 3 -> Map.of("filter", filter, "vector", near, "k", room, "exact", true);
            case 4 -> Map.of("filter", filter, "text", WriteScript.COMMON_WORD, "k", room);
            default -> Map.of("filter", filter, "text", WriteScript.COMMON_WORD, "vector", near, "k", room);
        };
        String path = switch (way) {
            case 0 -> "/points/get";
            case 1 -> "/points/scroll";
            default -> "/search";
        };
        return send(new Query(tenant, path, body, each -> each == lane), gateway, level, minSequence, "");
    }

    /** Searches as an application does: for a few points of any lane of a tenant, without a metadata filter. */
    void nearest(ServerProcess gateway, Level level) {
        int tenant = ThreadLocalRandom.current().nextInt(script.tenants());
        float[] near = script.vector(0, 0, -ThreadLocalRandom.current().nextInt(1000));
        send(new Query(tenant, "/search", Map.of("vector", near, "k", 10), _ -> false), gateway, level, 0, "");
    }

    /** Reads every point from every replica, by leaving only one of each pair within reach. */
    void audit() throws IOException {
        long audit = audits.getAndIncrement();
        List<Query> queries = IntStream.range(0, script.tenants())
                .mapToObj(tenant -> everything(tenant, audit + tenant))
                .toList();
        if (deployment.isStandalone()) {
            readUntilSuccess(queries, "");
        } else {
            readWithout(Deployment.Pair::b, queries, "the replicas a");
            readWithout(Deployment.Pair::a, queries, "the replicas b");
        }
    }

    /** Notes that a backup is about to be taken. It must hold what a strong read of each tenant would show. */
    List<Long> beforeBackup(ServerProcess gateway) {
        return IntStream.range(0, script.tenants())
                .mapToObj(_ -> recordRequest(gateway, Level.STRONG, 0, "", "backup"))
                .toList();
    }

    /** Takes a restored collection as the response to the reads of {@link #beforeBackup}. */
    void restored(List<Long> reads, String collection) throws IOException {
        for (int tenant = 0; tenant < reads.size(); tenant++) {
            Query scroll = Query.scroll(tenant);
            Reply reply = Await.success(
                    "the restored collection can be read",
                    () -> deployment
                            .gateways()
                            .getFirst()
                            .post(collection + scroll.path(), body(scroll, Level.STRONG, 0)));
            record(reads.get(tenant), scroll, reply);
        }
    }

    /** A scroll and the two kinds of search alternate, since they find their rows in different ways. */
    private Query everything(int tenant, long number) {
        return switch ((int) (number % (script.hasText() ? 3 : 2))) {
            case 0 ->
                new Query(tenant, "/search", Map.of("vector", script.vector(0, 0, 0), "k", EVERYTHING), _ -> true);
            case 1 -> Query.scroll(tenant);
            default ->
                new Query(tenant, "/search", Map.of("text", WriteScript.COMMON_WORD, "k", EVERYTHING), _ -> true);
        };
    }

    private void readWithout(Function<Deployment.Pair, ServerProcess> absent, List<Query> queries, String present)
            throws IOException {
        deployment.pairs().forEach(pair -> absent.apply(pair).calls().cut());
        readUntilSuccess(queries, present);
        deployment.pairs().forEach(pair -> absent.apply(pair).calls().heal());
    }

    private void readUntilSuccess(List<Query> queries, String replicas) throws IOException {
        for (Query query : queries) {
            Await.until(
                    "every point can be read " + replicas,
                    () -> send(query, deployment.gateways().getFirst(), Level.STRONG, 0, replicas));
        }
    }

    private boolean send(Query query, ServerProcess gateway, Level level, long minSequence, String replicas) {
        long read = recordRequest(
                gateway,
                level,
                minSequence,
                replicas,
                query.path() + query.body().keySet());
        Reply reply = gateway.post(AdminClient.COLLECTION + query.path(), body(query, level, minSequence));
        record(read, query, reply);
        return reply.isOk();
    }

    private long recordRequest(ServerProcess gateway, Level level, long minSequence, String replicas, String how) {
        long read = numbers.incrementAndGet();
        history.add(new Event.ReadSent(read, gateway.toString(), level, minSequence, replicas, how));
        return read;
    }

    private void record(long read, Query query, Reply reply) {
        if (!reply.isOk()) {
            history.add(new Event.ReadFailed(read, reply.toString()));
            if (!reply.isExpectedUnderFault()) {
                history.add(new Event.Unexpected("read " + read + " was answered with " + reply));
            }
            return;
        }
        Map<Integer, List<Point>> shown =
                script.read(query.tenant(), reply.json().path(query.path().equals("/search") ? "hits" : "points"));
        boolean whole = false;
        for (int lane = 0; lane <= WriteScript.ERASED_LANE; lane++) {
            if (script.tenantOf(lane) == query.tenant() && query.covers().test(lane)) {
                whole = true;
                shown.putIfAbsent(lane, List.of());
            }
        }
        history.add(new Event.ReadSucceeded(read, shown, whole));
    }

    private Map<String, Object> body(Query query, Level level, long minSequence) {
        Map<String, Object> body = script.forTenant(query.tenant(), query.body());
        body.put("include", PARTS);
        body.put("consistency", level.name().toLowerCase(Locale.ROOT));
        body.put("minSequence", minSequence);
        return body;
    }
}
