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
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntPredicate;

/** Sends reads of every kind, and records what they show. Any thread may use it. */
final class ReadClient {
    private static final int EVERYTHING = WriteScript.LANES * WriteScript.SLOTS + 1;
    private static final List<String> PARTS = List.of("vector", "metadata", "document");

    private final Deployment deployment;
    private final WriteScript script;
    private final History history;
    private final AtomicLong numbers = new AtomicLong();
    private final AtomicLong audits = new AtomicLong();

    /** A request, and the lanes whose every point it must return. */
    private record Query(String path, Map<String, Object> body, IntPredicate covers) {
        static final Query SCROLL = new Query("/points/scroll", Map.of("limit", EVERYTHING), _ -> true);
    }

    ReadClient(Deployment deployment, WriteScript script, History history) {
        this.deployment = deployment;
        this.script = script;
        this.history = history;
    }

    /** Reads a lane in a random way, and tells whether there was a response. */
    boolean lane(int lane, ServerProcess gateway, Level level, long minSequence) {
        Map<String, Object> filter = Map.of("lane", lane);
        float[] near = script.vector(lane, 0, 0);
        int room = 2 * WriteScript.SLOTS;
        IntPredicate only = each -> each == lane;
        Query query = switch (ThreadLocalRandom.current().nextInt(6)) {
            case 3 -> new Query("/search", Map.of("filter", filter, "text", WriteScript.COMMON_WORD, "k", room), only);
            case 4 ->
                new Query(
                        "/search",
                        Map.of("filter", filter, "text", WriteScript.COMMON_WORD, "vector", near, "k", room),
                        only);
            case 0 -> new Query("/points/get", Map.of("ids", WriteScript.ids(lane, WriteScript.allSlots())), only);
            case 1 -> new Query("/points/scroll", Map.of("filter", filter, "limit", room), only);
            case 2 -> new Query("/search", Map.of("filter", filter, "vector", near, "k", room), only);
            default -> new Query("/search", Map.of("filter", filter, "vector", near, "k", room, "exact", true), only);
        };
        return send(query, gateway, level, minSequence, "");
    }

    /** Searches as an application does: through the index, for a few points of any lane. */
    void nearest(ServerProcess gateway, Level level) {
        float[] near = script.vector(0, 0, -ThreadLocalRandom.current().nextInt(1000));
        send(new Query("/search", Map.of("vector", near, "k", 10), _ -> false), gateway, level, 0, "");
    }

    /**
     * Reads every point from every replica, by leaving only one of each pair within reach. A scroll and the two kinds
     * of search alternate, since they find their rows in different ways.
     */
    void audit() throws IOException {
        Query search = new Query("/search", Map.of("vector", script.vector(0, 0, 0), "k", EVERYTHING), _ -> true);
        Query byKeyword = new Query("/search", Map.of("text", WriteScript.COMMON_WORD, "k", EVERYTHING), _ -> true);
        Query query = List.of(search, Query.SCROLL, byKeyword).get((int) (audits.getAndIncrement() % 3));
        if (deployment.isStandalone()) {
            readUntilSuccess(query, "");
        } else {
            readWithout(Deployment.Pair::b, query, "the replicas a");
            readWithout(Deployment.Pair::a, query, "the replicas b");
        }
    }

    /** Notes that a backup is about to be taken. It must hold what a strong read would show. */
    long beforeBackup(ServerProcess gateway) {
        return recordRequest(gateway, Level.STRONG, 0, "", "backup");
    }

    /** Takes a restored collection as the response to {@link #beforeBackup}. */
    void restored(long backup, String collection) throws IOException {
        Reply reply = Await.success(
                "the restored collection can be read",
                () -> deployment
                        .gateways()
                        .getFirst()
                        .post(collection + Query.SCROLL.path(), body(Query.SCROLL, Level.STRONG, 0)));
        record(backup, Query.SCROLL, reply);
    }

    private void readWithout(Function<Deployment.Pair, ServerProcess> absent, Query query, String present)
            throws IOException {
        deployment.pairs().forEach(pair -> absent.apply(pair).calls().cut());
        readUntilSuccess(query, present);
        deployment.pairs().forEach(pair -> absent.apply(pair).calls().heal());
    }

    private void readUntilSuccess(Query query, String replicas) throws IOException {
        Await.until(
                "every point can be read " + replicas,
                () -> send(query, deployment.gateways().getFirst(), Level.STRONG, 0, replicas));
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
        List<List<Point>> found = script.read(reply.json().path(query.path().equals("/search") ? "hits" : "points"));
        Map<Integer, List<Point>> shown = new TreeMap<>();
        boolean whole = false;
        for (int lane = 0; lane < found.size(); lane++) {
            whole |= query.covers().test(lane);
            if (query.covers().test(lane) || !found.get(lane).isEmpty()) {
                shown.put(lane, found.get(lane));
            }
        }
        history.add(new Event.ReadSucceeded(read, shown, whole));
    }

    private static Map<String, Object> body(Query query, Level level, long minSequence) {
        Map<String, Object> body = new HashMap<>(query.body());
        body.put("include", PARTS);
        body.put("consistency", level.name().toLowerCase(Locale.ROOT));
        body.put("minSequence", minSequence);
        return body;
    }
}
