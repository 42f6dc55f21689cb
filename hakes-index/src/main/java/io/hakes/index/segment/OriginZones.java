package io.hakes.index.segment;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import java.util.Arrays;

/**
 * The least and the greatest origin in each zone of a segment's rows, by which a scroll skips most of them. While a
 * segment is open its last zone only widens, so a reader that races with the writer skips nothing that it should see.
 */
public final class OriginZones {

    /** The number of rows in a zone. */
    public static final int ROWS = 1024;

    /** Two longs for each zone. */
    private volatile long[] bounds;

    OriginZones() {
        this(new long[0]);
    }

    private OriginZones(long[] bounds) {
        this.bounds = bounds;
    }

    static OriginZones read(Decoder in) {
        return new OriginZones(in.readLongs());
    }

    /** Tells whether the zone that starts at a row may have an origin strictly between the two bounds. */
    public boolean overlaps(int firstRow, long above, long below) {
        long[] all = bounds;
        return all[firstRow / ROWS * 2] < below && all[firstRow / ROWS * 2 + 1] > above;
    }

    /** Takes in the next row. */
    void add(int row, long origin) {
        int at = row / ROWS * 2;
        boolean opens = row % ROWS == 0;
        long[] all = opens ? Arrays.copyOf(bounds, at + 2) : bounds;
        all[at] = opens ? origin : Math.min(all[at], origin);
        all[at + 1] = opens ? origin : Math.max(all[at + 1], origin);
        bounds = all;
    }

    void write(Encoder out) {
        out.writeLongs(bounds);
    }
}
