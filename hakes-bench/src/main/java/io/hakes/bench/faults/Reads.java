package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.Node;
import io.hakes.bench.faults.deployment.Reply;
import io.hakes.bench.faults.deployment.Rig;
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
final class Reads {
    private static final int EVERYTHING = Script.LANES * Script.SLOTS + 1;
    private static final List<String> PARTS = List.of("vector", "metadata", "document");

    private final Rig rig;
    private final Script script;
    private final History history;
    private final AtomicLong numbers = new AtomicLong();
    private final AtomicLong audits = new AtomicLong();

    /** A request, and the lanes whose every point it must return. */
    private record Query(String path, Map<String, Object> body, IntPredicate covers) {
        static final Query SCROLL = new Query("/points/scroll", Map.of("limit", EVERYTHING), _ -> true);
    }

    Reads(Rig rig, Script script, History history) {
        this.rig = rig;
        this.script = script;
        this.history = history;
    }

    /** Reads a lane in a random way, and tells whether there was an answer. */
    boolean lane(int lane, Node gateway, Level level, long minSequence) {
        Map<String, Object> filter = Map.of("lane", lane);
        float[] near = script.vector(lane, 0, 0);
        int room = 2 * Script.SLOTS;
        IntPredicate only = each -> each == lane;
        Query query = switch (ThreadLocalRandom.current().nextInt(6)) {
            case 3 -> new Query("/search", Map.of("filter", filter, "text", Script.COMMON_WORD, "k", room), only);
            case 4 ->
                new Query(
                        "/search",
                        Map.of("filter", filter, "text", Script.COMMON_WORD, "vector", near, "k", room),
                        only);
            case 0 -> new Query("/points/get", Map.of("ids", Script.ids(lane, Script.allSlots())), only);
            case 1 -> new Query("/points/scroll", Map.of("filter", filter, "limit", room), only);
            case 2 -> new Query("/search", Map.of("filter", filter, "vector", near, "k", room), only);
            default -> new Query("/search", Map.of("filter", filter, "vector", near, "k", room, "exact", true), only);
        };
        return send(query, gateway, level, minSequence, "");
    }

    /** Searches as an application does: through the index, for a few points of any lane. */
    void nearest(Node gateway, Level level) {
        float[] near = script.vector(0, 0, -ThreadLocalRandom.current().nextInt(1000));
        send(new Query("/search", Map.of("vector", near, "k", 10), _ -> false), gateway, level, 0, "");
    }

    /**
     * Reads every point from every replica, by leaving only one of each pair within reach. A scroll and the two kinds
     * of search take turns, since they find their rows in different ways.
     */
    void audit() throws IOException {
        Query search = new Query("/search", Map.of("vector", script.vector(0, 0, 0), "k", EVERYTHING), _ -> true);
        Query byKeyword = new Query("/search", Map.of("text", Script.COMMON_WORD, "k", EVERYTHING), _ -> true);
        Query query = List.of(search, Query.SCROLL, byKeyword).get((int) (audits.getAndIncrement() % 3));
        if (rig.isStandalone()) {
            insist(query, "");
        } else {
            insistWithout(Rig.Pair::b, query, "the replicas a");
            insistWithout(Rig.Pair::a, query, "the replicas b");
        }
    }

    /** Notes that a backup is about to be taken. It must hold what a strong read would show. */
    long beforeBackup(Node gateway) {
        return ask(gateway, Level.STRONG, 0, "", "backup");
    }

    /** Takes a restored collection as the answer to {@link #beforeBackup}. */
    void restored(long backup, String collection) throws IOException {
        Reply reply = Await.success(
                "the restored collection can be read",
                () -> rig.gateways()
                        .getFirst()
                        .post(collection + Query.SCROLL.path(), body(Query.SCROLL, Level.STRONG, 0)));
        record(backup, Query.SCROLL, reply);
    }

    private void insistWithout(Function<Rig.Pair, Node> absent, Query query, String present) throws IOException {
        rig.pairs().forEach(pair -> absent.apply(pair).calls().cut());
        insist(query, present);
        rig.pairs().forEach(pair -> absent.apply(pair).calls().mend());
    }

    private void insist(Query query, String replicas) throws IOException {
        Await.until(
                "every point can be read " + replicas,
                () -> send(query, rig.gateways().getFirst(), Level.STRONG, 0, replicas));
    }

    private boolean send(Query query, Node gateway, Level level, long minSequence, String replicas) {
        long read = ask(
                gateway,
                level,
                minSequence,
                replicas,
                query.path() + query.body().keySet());
        Reply reply = gateway.post(Operator.COLLECTION + query.path(), body(query, level, minSequence));
        record(read, query, reply);
        return reply.isOk();
    }

    private long ask(Node gateway, Level level, long minSequence, String replicas, String how) {
        long read = numbers.incrementAndGet();
        history.add(new Event.Asked(read, gateway.toString(), level, minSequence, replicas, how));
        return read;
    }

    private void record(long read, Query query, Reply reply) {
        if (!reply.isOk()) {
            history.add(new Event.Missed(read, reply.toString()));
            if (!reply.isExcused()) {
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
        history.add(new Event.Seen(read, shown, whole));
    }

    private static Map<String, Object> body(Query query, Level level, long minSequence) {
        Map<String, Object> body = new HashMap<>(query.body());
        body.put("include", PARTS);
        body.put("consistency", level.name().toLowerCase(Locale.ROOT));
        body.put("minSequence", minSequence);
        return body;
    }
}
