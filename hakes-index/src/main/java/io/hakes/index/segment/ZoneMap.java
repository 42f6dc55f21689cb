package io.hakes.index.segment;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import java.util.Arrays;
import java.util.List;

/**
 * Bounds on the origins and the lifetimes in each zone of a segment's rows, by which a scroll or a look for expired
 * rows skips most of them. While a segment is open its last zone only widens, so a reader that races with the writer
 * skips nothing that it should see.
 */
public final class ZoneMap {

    /** The number of rows in a zone. */
    public static final int ROWS = 1024;

    /** The bounds of some rows, dead ones included. */
    public record Zone(long leastOrigin, long greatestOrigin, LifetimeBounds lifetimes) {

        private static final Zone EMPTY = new Zone(Long.MAX_VALUE, Long.MIN_VALUE, LifetimeBounds.NO_ROWS);

        /** Tells whether it may have an origin strictly between the two bounds. */
        public boolean overlaps(long above, long below) {
            return leastOrigin < below && greatestOrigin > above;
        }
    }

    private volatile Zone[] zones;
    private volatile LifetimeBounds lifetimes;

    ZoneMap() {
        this(List.of());
    }

    private ZoneMap(List<Zone> zones) {
        this.zones = zones.toArray(Zone[]::new);
        lifetimes = zones.stream().map(Zone::lifetimes).reduce(LifetimeBounds.NO_ROWS, LifetimeBounds::with);
    }

    static ZoneMap read(Decoder in) {
        return new ZoneMap(in.readList(from -> new Zone(
                from.readLong(),
                from.readLong(),
                new LifetimeBounds(from.readLong(), from.readLong(), from.readBoolean()))));
    }

    public Zone zoneOf(int row) {
        return zones[row / ROWS];
    }

    /** Returns the bounds of the whole segment. */
    public LifetimeBounds lifetimes() {
        return lifetimes;
    }

    /** Takes in the next row. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // There is one writer.
    void add(int row, long origin, Lifetime lifetime) {
        int number = row / ROWS;
        Zone[] all = row % ROWS == 0 ? Arrays.copyOf(zones, number + 1) : zones;
        Zone was = row % ROWS == 0 ? Zone.EMPTY : all[number];
        all[number] = new Zone(
                Math.min(was.leastOrigin, origin),
                Math.max(was.greatestOrigin, origin),
                was.lifetimes.with(lifetime.encoded()));
        zones = all;
        lifetimes = lifetimes.with(all[number].lifetimes);
    }

    void write(Encoder out) {
        out.writeList(
                List.of(zones),
                (zone, to) -> to.writeLong(zone.leastOrigin)
                        .writeLong(zone.greatestOrigin)
                        .writeLong(zone.lifetimes.firstExpiry())
                        .writeLong(zone.lifetimes.firstUpsert())
                        .writeBoolean(zone.lifetimes.anyUntimed()));
    }
}
