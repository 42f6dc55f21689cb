package io.hakes.bench.faults.history;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One batch: the same thing done to several points of a lane. Doing it twice is the same as doing it once. */
public record Change(Type type, List<Integer> slots) {
    /** The API's writes. */
    public enum Type {
        UPSERT,
        UPDATE,
        DELETE,
        DELETE_BY_FILTER,
        UPDATE_BY_FILTER,

        /** Upserts the slots, and deletes the rest of the lane. */
        REPLACE,

        /** Upserts the slots with an expiry in the past, which acts as a delete. */
        UPSERT_EXPIRED,

        /** An erase job for the tenant, whose only points are the slots. */
        ERASE_TENANT
    }

    Map<Integer, Point> applyTo(Map<Integer, Point> before, int version) {
        Map<Integer, Point> after = new HashMap<>(type == Type.REPLACE ? Map.of() : before);
        for (int slot : slots) {
            switch (type) {
                case UPSERT, REPLACE -> after.put(slot, new Point(slot, version, 0));
                case UPDATE, UPDATE_BY_FILTER ->
                    after.computeIfPresent(slot, (_, point) -> new Point(slot, point.written(), version));
                case DELETE, DELETE_BY_FILTER, UPSERT_EXPIRED, ERASE_TENANT -> after.remove(slot);
            }
        }
        return after;
    }
}
