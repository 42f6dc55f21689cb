package io.hakes.bench.faults;

import io.hakes.bench.faults.history.Change;
import io.hakes.bench.faults.history.Point;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Computes every write from the seed, the lane and the version. A lane is a set of {@link #SLOTS} points that has one
 * write in flight at a time, and a version numbers its writes. A point's vector, document and metadata each identify
 * the write that made them.
 */
record WriteScript(long seed) {
    static final int LANES = 32;
    static final int SLOTS = 16;
    static final int DIMENSION = 16;

    /** Every document has it, so a keyword search for it shows any text that should be gone. */
    static final String COMMON_WORD = "version";

    private static final List<Change.Type> MIX = List.of(
            Change.Type.UPSERT,
            Change.Type.UPSERT,
            Change.Type.UPSERT,
            Change.Type.UPSERT,
            Change.Type.REPLACE,
            Change.Type.UPDATE,
            Change.Type.UPDATE_BY_FILTER,
            Change.Type.DELETE,
            Change.Type.DELETE_BY_FILTER);

    /** A path within the collection, and what is posted to it. */
    record Request(String path, Map<String, Object> body) {}

    /** The first version fills the lane. */
    Change change(int lane, int version) {
        if (version == 1) {
            return new Change(Change.Type.UPSERT, allSlots());
        }
        SplittableRandom random = random(lane, SLOTS, version);
        return new Change(
                MIX.get(random.nextInt(MIX.size())),
                random.ints(0, SLOTS)
                        .distinct()
                        .limit(random.nextInt(2, 7))
                        .boxed()
                        .toList());
    }

    Request request(int lane, int version) {
        Change change = change(lane, version);
        List<Integer> slots = change.slots();
        return switch (change.type()) {
            case UPSERT -> new Request("/points", Map.of("points", points(lane, slots, version)));
            case REPLACE ->
                new Request("/points", Map.of("points", points(lane, slots, version), "replace", Map.of("lane", lane)));
            case UPDATE_BY_FILTER ->
                new Request(
                        "/points/update",
                        Map.of(
                                "filter",
                                Map.of("$id", Map.of("$in", ids(lane, slots))),
                                "metadata",
                                Map.of("patched", version)));
            case UPDATE ->
                new Request(
                        "/points/update",
                        Map.of(
                                "points",
                                ids(lane, slots).stream()
                                        .map(id -> Map.of("id", id, "metadata", Map.of("patched", version)))
                                        .toList()));
            case DELETE -> new Request("/points/delete", Map.of("ids", ids(lane, slots)));
            case DELETE_BY_FILTER ->
                new Request("/points/delete", Map.of("filter", Map.of("lane", lane, "slot", Map.of("$in", slots))));
        };
    }

    /** Sorts the points of a response into their lanes. */
    List<List<Point>> read(JsonNode points) {
        List<List<Point>> lanes = new ArrayList<>();
        IntStream.range(0, LANES).forEach(_ -> lanes.add(new ArrayList<>()));
        for (JsonNode point : points) {
            String id = point.path("id").asString();
            int lane = Integer.parseInt(id.substring(0, id.indexOf('-')));
            int slot = Integer.parseInt(id.substring(id.indexOf('-') + 1));
            JsonNode metadata = point.path("metadata");
            int written = metadata.path("written").asInt(Point.GARBLED);
            boolean intact = metadata.path("lane").asInt(-1) == lane
                    && metadata.path("slot").asInt(-1) == slot
                    && point.path("document").asString("").equals(document(lane, slot, written))
                    && Arrays.equals(
                            JsonMapper.shared().treeToValue(point.path("vector"), float[].class),
                            vector(lane, slot, written));
            lanes.get(lane)
                    .add(new Point(
                            slot,
                            intact ? written : Point.GARBLED,
                            metadata.path("patched").asInt(0)));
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

    static List<String> ids(int lane, List<Integer> slots) {
        return slots.stream().map(slot -> id(lane, slot)).toList();
    }

    private List<Map<String, Object>> points(int lane, List<Integer> slots, int version) {
        return slots.stream().map(slot -> point(lane, slot, version)).toList();
    }

    private Map<String, Object> point(int lane, int slot, int version) {
        return Map.of(
                "id", id(lane, slot),
                "vector", vector(lane, slot, version),
                "document", document(lane, slot, version),
                "metadata", Map.of("lane", lane, "slot", slot, "written", version));
    }

    private static String id(int lane, int slot) {
        return lane + "-" + slot;
    }

    private static String document(int lane, int slot, int version) {
        return COMMON_WORD + " " + version + " of " + id(lane, slot);
    }

    private SplittableRandom random(int lane, int slot, int version) {
        return new SplittableRandom(
                new SplittableRandom(seed).nextLong() + ((long) version << 16) + (lane << 8) + slot);
    }
}
