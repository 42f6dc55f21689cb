package io.hakes.refine;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.core.stage.Include;
import io.hakes.core.stage.StoredPoint;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.refine.KeyIndex;
import io.hakes.index.refine.Ranking;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.rows.RowStore;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.task.YieldPoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Copies rows out of one snapshot for one response, and enforces the limit on that response's size. For one thread. */
final class PointReader {
    /** The approximate size of a point without its content. */
    private static final int OVERHEAD_BYTES = 64;

    private final VectorTable table;
    private final Snapshot<KeyIndex> snapshot;
    private final long maxBytes;
    private long bytes;

    PointReader(VectorTable table, Snapshot<KeyIndex> snapshot, long maxBytes) {
        this.table = table;
        this.snapshot = snapshot;
        this.maxBytes = maxBytes;
    }

    long bytes() {
        return bytes;
    }

    /** Reads the first rows of a ranking. */
    List<StoredPoint> read(Ranking ranking, int most, Include include) {
        int[] slots = Arrays.copyOf(ranking.slots(), Math.min(most, ranking.slots().length));
        byte[][] ids = snapshot.rows().idBytes(slots);
        List<StoredPoint> hits = new ArrayList<>(slots.length);
        for (int i = 0; i < slots.length; i++) {
            hits.add(read(slots[i], new String(ids[i], UTF_8), ranking.scores()[i], include));
        }
        return hits;
    }

    StoredPoint read(int slot, Include include) {
        return read(slot, snapshot.rows().id(slot), 0, include);
    }

    private StoredPoint read(int slot, String id, float score, Include include) {
        YieldPoint.reach();

        RowStore rows = snapshot.rows();

        Metadata metadata = include.metadata() ? Metadata.wrap(rows.metadata(slot)) : null;
        if (metadata != null && include.onlyKey() instanceof String key) {
            metadata = metadata.only(key);
        }
        String document = include.document() ? table.document(snapshot, slot) : null;
        float[] vector = include.vector() ? table.vector(snapshot, slot) : null;
        // Text counts by its characters, as in the first release. Counting bytes would refuse reads that it served.
        int size = OVERHEAD_BYTES
                + id.length()
                + (metadata == null ? 0 : metadata.size())
                + (document == null ? 0 : document.length())
                + (vector == null ? 0 : vector.length * Float.BYTES);
        bytes += size;
        StoredPoint.checkAnswerSize(bytes, maxBytes);
        return new StoredPoint(
                rows.key(slot), rows.origin(slot), id, score, metadata, document, vector, rows.lifetime(slot), size);
    }
}
