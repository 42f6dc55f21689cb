package io.hakes.bench.faults;

import io.hakes.bench.faults.history.Change;
import io.hakes.bench.faults.history.Point;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Computes every write from the seed, the lane and the version. A lane is a set of {@link #SLOTS} points that has one
 * write in flight at a time, and a version numbers its writes. A point's vector, document and metadata each identify
 * the write that made them.
 *
 * <p>The lanes are divided among tenants, which all use the same ids and metadata filters. In a collection without
 * tenants, every lane counts as tenant 0's.
 */
record WriteScript(long seed, Features features) {
    /** The lanes that are written all the time. */
    static final int LANES = 32;

    /** One more lane, alone in its tenant. Its odd versions fill it, and its even versions erase the tenant. */
    static final int ERASED_LANE = LANES;

    static final int SLOTS = 16;
    static final int DIMENSION = 16;

    /** Every document has it, so a keyword search for it shows any text that should be gone. */
    static final String COMMON_WORD = "version";

    private static final int LANES_PER_TENANT = 8;

    // No point expires during a run, so the model needs no clock.
    private static final String PAST = "2001-01-01T00:00:00Z";
    private static final String FUTURE = "2999-01-01T00:00:00Z";

    private static final List<Change.Type> FIRST_RELEASE_MIX = List.of(
            Change.Type.UPSERT,
            Change.Type.UPSERT,
            Change.Type.UPSERT,
            Change.Type.UPSERT,
            Change.Type.UPDATE,
            Change.Type.DELETE,
            Change.Type.DELETE_BY_FILTER);

    private static final List<Change.Type> MIX = Stream.concat(
                    FIRST_RELEASE_MIX.stream(),
                    Stream.of(Change.Type.REPLACE, Change.Type.UPDATE_BY_FILTER, Change.Type.UPSERT_EXPIRED))
            .toList();

    /** A path within the collection, and what is posted to it. */
    record Request(String path, Map<String, Object> body) {}

    boolean hasText() {
        return features != Features.FIRST_RELEASE;
    }

    boolean hasTenants() {
        return features == Features.ALL;
    }

    int tenants() {
        return tenantOf(ERASED_LANE) + 1;
    }

    int tenantOf(int lane) {
        return hasTenants() ? lane / LANES_PER_TENANT : 0;
    }

    static String tenantName(int tenant) {
        return "tenant-" + tenant;
    }

    /** Returns a mutable copy of a request's body, which names the tenant if the collection has tenants. */
    Map<String, Object> forTenant(int tenant, Map<String, ?> body) {
        Map<String, Object> named = new HashMap<>(body);
        if (hasTenants()) {
            named.put("tenant", tenantName(tenant));
        }
        return named;
    }

    /** The first version fills the lane. */
    Change change(int lane, int version) {
        if (version == 1 || lane == ERASED_LANE) {
            return new Change(version % 2 == 1 ? Change.Type.UPSERT : Change.Type.ERASE_TENANT, allSlots());
        }
        SplittableRandom random = random(lane, SLOTS, version);
        List<Change.Type> mix = features == Features.FIRST_RELEASE ? FIRST_RELEASE_MIX : MIX;
        return new Change(
                mix.get(random.nextInt(mix.size())),
                random.ints(0, SLOTS)
                        .distinct()
                        .limit(random.nextInt(2, 7))
                        .boxed()
                        .toList());
    }

    Request request(int lane, int version) {
        Change change = change(lane, version);
        List<Integer> slots = change.slots();
        List<String> ids = ids(lane, slots);
        Map<String, Object> patch = Map.of("patched", version);
        Request request = switch (change.type()) {
            case UPSERT, UPSERT_EXPIRED -> new Request("/points", Map.of("points", points(lane, slots, version)));
            case REPLACE ->
                new Request("/points", Map.of("points", points(lane, slots, version), "replace", filter(lane)));
            case UPDATE_BY_FILTER ->
                new Request("/points/update", Map.of("filter", Map.of("$id", Map.of("$in", ids)), "metadata", patch));
            case UPDATE ->
                new Request(
                        "/points/update",
                        Map.of(
                                "points",
                                ids.stream()
                                        .map(id -> Map.of("id", id, "metadata", patch))
                                        .toList()));
            case DELETE -> new Request("/points/delete", Map.of("ids", ids));
            case DELETE_BY_FILTER ->
                new Request(
                        "/points/delete",
                        Map.of("filter", Map.of("lane", inTenant(lane), "slot", Map.of("$in", slots))));
            case ERASE_TENANT -> new Request("/jobs", Map.of("type", "erase"));
        };
        return new Request(request.path(), forTenant(tenantOf(lane), request.body()));
    }

    /** Returns the ids whose last upsert, up to this version, was of an expired point. */
    List<String> expiredIds(int lane, int version) {
        Set<Integer> slots = new TreeSet<>();
        for (int each = 1; each <= version; each++) {
            Change change = change(lane, each);
            switch (change.type()) {
                case UPSERT_EXPIRED -> slots.addAll(change.slots());
                case UPSERT, REPLACE -> change.slots().forEach(slots::remove);
                default -> {}
            }
        }
        return ids(lane, List.copyOf(slots));
    }

    /** Sorts the points of a response to a tenant into their lanes. A lane without points has no entry. */
    Map<Integer, List<Point>> read(int tenant, JsonNode points) {
        Map<Integer, List<Point>> lanes = new TreeMap<>();
        for (JsonNode point : points) {
            String id = point.path("id").asString();
            int inTenant = Integer.parseInt(id.substring(0, id.indexOf('-')));
            // The last tenant has only one lane, but may be shown another tenant's point with any id.
            int lane = Math.min(tenant * LANES_PER_TENANT + inTenant, ERASED_LANE);
            int slot = Integer.parseInt(id.substring(id.indexOf('-') + 1));
            int patched = point.path("metadata").path("patched").asInt(0);
            lanes.computeIfAbsent(lane, _ -> new ArrayList<>())
                    .add(new Point(slot, writtenBy(lane, slot, point), patched));
        }
        return lanes;
    }

    float[] vector(int lane, int slot, int version) {
        SplittableRandom random = random(lane, slot, version);
        float[] vector = new float[DIMENSION];
        for (int i = 0; i < DIMENSION; i++) {
            vector[i] = random.nextInt(-64, 64) / 8f;
        }
        return vector;
    }

    static List<Integer> allSlots() {
        return IntStream.range(0, SLOTS).boxed().toList();
    }

    List<String> ids(int lane, List<Integer> slots) {
        return slots.stream().map(slot -> id(lane, slot)).toList();
    }

    /** Returns the metadata filter that matches a lane within its tenant. */
    Map<String, Object> filter(int lane) {
        return Map.of("lane", inTenant(lane));
    }

    /** Returns the version that upserted a point, or else the constant of {@link Point} that says what is wrong. */
    private int writtenBy(int lane, int slot, JsonNode point) {
        JsonNode metadata = point.path("metadata");
        int written = metadata.path("written").asInt(0);
        if (metadata.path("owner").asInt(tenantOf(lane)) != tenantOf(lane)) {
            return Point.OF_ANOTHER_TENANT;
        }
        if (written > 0 && expiresAt(lane, slot, written).equals(PAST)) {
            return Point.EXPIRED;
        }
        boolean intact = written > 0
                && metadata.path("lane").asInt(-1) == inTenant(lane)
                && metadata.path("slot").asInt(-1) == slot
                && point.path("document").asString("").equals(document(lane, slot, written))
                && point.path("expiresAt").asString("").equals(expiresAt(lane, slot, written))
                && Arrays.equals(
                        JsonMapper.shared().treeToValue(point.path("vector"), float[].class),
                        vector(lane, slot, written));
        return intact ? written : Point.GARBLED;
    }

    private List<Map<String, Object>> points(int lane, List<Integer> slots, int version) {
        return slots.stream().map(slot -> point(lane, slot, version)).toList();
    }

    private Map<String, Object> point(int lane, int slot, int version) {
        Map<String, Object> point = new HashMap<>(Map.of(
                "id", id(lane, slot),
                "vector", vector(lane, slot, version),
                "document", document(lane, slot, version),
                "metadata", Map.of("owner", tenantOf(lane), "lane", inTenant(lane), "slot", slot, "written", version)));
        String expiresAt = expiresAt(lane, slot, version);
        if (!expiresAt.isEmpty()) {
            point.put("expiresAt", expiresAt);
        }
        return point;
    }

    /** Returns an empty string for a point that never expires. */
    private String expiresAt(int lane, int slot, int version) {
        if (change(lane, version).type() == Change.Type.UPSERT_EXPIRED) {
            return PAST;
        }
        return features != Features.FIRST_RELEASE && (slot + version) % 2 == 0 ? FUTURE : "";
    }

    /** Returns a lane's number among those of its tenant. */
    private int inTenant(int lane) {
        return lane - tenantOf(lane) * LANES_PER_TENANT;
    }

    private String id(int lane, int slot) {
        return inTenant(lane) + "-" + slot;
    }

    /** It names the tenant, so that one search of the files finds both the ids and the documents of an erased one. */
    private String document(int lane, int slot, int version) {
        return COMMON_WORD + " " + version + " of " + id(lane, slot) + " for " + tenantName(tenantOf(lane));
    }

    private SplittableRandom random(int lane, int slot, int version) {
        return new SplittableRandom(
                new SplittableRandom(seed).nextLong() + ((long) version << 16) + (lane << 8) + slot);
    }
}
