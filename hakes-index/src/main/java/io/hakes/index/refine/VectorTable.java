package io.hakes.index.refine;

import io.hakes.index.Metric;
import io.hakes.index.file.Decoder;
import io.hakes.index.rows.SlotMap;
import io.hakes.index.rows.Snapshot;
import io.hakes.index.rows.Table;
import io.hakes.index.segment.SegmentIndexes;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Full vectors and documents, exactly as they were given. A row's payload is:
 *
 * <pre>float norm, float[dimension] vector, and if there is a document: byte 1, the document in UTF-8</pre>
 *
 * A search is refined from a snapshot that is no older than the filter stage's. So every candidate is here, unless a
 * compaction came between the two: that shows as a {@link Snapshot#horizon} above the filter's sequence number, and the
 * search starts again.
 */
public final class VectorTable extends Table<KeyIndex> {
    /** What a row adds to {@link io.hakes.index.rows.TableSize#reservedBytes}. */
    public static final int RESERVED_BYTES_PER_ROW = RESERVED_BYTES_PER_SLOT + SlotMap.MOST_BYTES_PER_ENTRY;

    static final int VECTOR_AT = Float.BYTES;

    /** A matrix product takes as long for one query as for a whole panel of them. */
    private static final int FEWEST_TO_SIEVE = 12;

    private final int dimension;
    private final Metric metric;

    public VectorTable(int dimension, Metric metric) {
        super(SegmentIndexes.NONE, KeyIndex::over);
        this.dimension = dimension;
        this.metric = metric;
    }

    /** Returns the payload of a row for a vector that has passed {@link Vectors#check}. */
    public static byte[] payload(float[] vector, @Nullable String document) {
        byte[] text = document == null ? null : document.getBytes(StandardCharsets.UTF_8);
        int textAt = VECTOR_AT + vector.length * Float.BYTES;
        ByteBuffer payload = ByteBuffer.allocate(textAt + (text == null ? 0 : 1 + text.length))
                .order(ByteOrder.LITTLE_ENDIAN);
        payload.putFloat((float) Vectors.norm(vector)).asFloatBuffer().put(vector);
        if (text != null) {
            payload.put(textAt, (byte) 1).put(textAt + 1, text);
        }
        return payload.array();
    }

    /** Returns the vector of a payload that is not in a table. Throws IllegalArgumentException if that is too short. */
    public static float[] vectorOf(byte[] payload, int dimension) {
        if (payload.length < VECTOR_AT + dimension * Float.BYTES) {
            throw new IllegalArgumentException("a row is too short for a vector of " + dimension + " dimensions");
        }
        return MemorySegment.ofArray(payload)
                .asSlice(VECTOR_AT, (long) dimension * Float.BYTES)
                .toArray(Decoder.FLOAT);
    }

    public float[] vector(Snapshot<KeyIndex> snapshot, int slot) {
        return snapshot.rows()
                .payload(slot)
                .asSlice(VECTOR_AT, (long) dimension * Float.BYTES)
                .toArray(Decoder.FLOAT);
    }

    public @Nullable String document(Snapshot<KeyIndex> snapshot, int slot) {
        MemorySegment rest = snapshot.rows().payload(slot).asSlice(VECTOR_AT + (long) dimension * Float.BYTES);
        return rest.byteSize() == 0
                ? null
                : new String(rest.asSlice(1).toArray(ValueLayout.JAVA_BYTE), StandardCharsets.UTF_8);
    }

    /**
     * Ranks the filter stage's candidates. A candidate that has been overwritten or deleted since still counts, so that
     * the answer is that of the filter's snapshot.
     *
     * @throws NoSuchElementException if a key is not here
     */
    public Ranking refine(Snapshot<KeyIndex> snapshot, float[] query, long[] keys, int k, @Nullable LastHit after) {
        ExactRanker ranker = new ExactRanker(snapshot.rows(), metric, query, Math.min(k, keys.length), after);
        int[] slots = KeyIndex.findAll(snapshot, keys);
        for (int i = 0; i < keys.length; i++) {
            present(snapshot, keys[i], slots[i]);
        }
        ranker.offerScattered(slots);
        return ranker.finish();
    }

    /** Ranks every row that was live at sequence number {@code at}, between the snapshot's horizon and its sequence. */
    public Ranking rankAll(Snapshot<KeyIndex> snapshot, float[] query, long at, int k, @Nullable LastHit after) {
        ExactRanker ranker = new ExactRanker(snapshot.rows(), metric, query, Math.min(k, snapshot.slots()), after);
        for (int slot = 0; slot < snapshot.slots(); slot++) {
            if (snapshot.wasLive(slot, at)) {
                ranker.offer(slot);
            }
        }
        return ranker.finish();
    }

    /** Ranks likewise for the first pages of several queries, reading each row from memory once. */
    public Ranking[] rankAll(Snapshot<KeyIndex> snapshot, float[][] queries, long at, int k) {
        ExactRanker[] rankers = new ExactRanker[queries.length];
        Arrays.setAll(
                rankers,
                i -> new ExactRanker(snapshot.rows(), metric, queries[i], Math.min(k, snapshot.slots()), null));
        IntStream live = IntStream.range(0, snapshot.slots()).filter(slot -> snapshot.wasLive(slot, at));
        if (queries.length < FEWEST_TO_SIEVE) {
            live.forEach(slot -> {
                for (ExactRanker ranker : rankers) {
                    ranker.offer(slot);
                }
            });
        } else {
            BatchExactPrefilter prefilter = new BatchExactPrefilter(snapshot.rows(), metric, rankers);
            live.forEach(prefilter::offer);
            prefilter.flush();
        }
        return Arrays.stream(rankers).map(ExactRanker::finish).toArray(Ranking[]::new);
    }

    /** Returns the slot of a version that the filter stage named. */
    public static int slot(Snapshot<KeyIndex> snapshot, long key) {
        return present(snapshot, key, KeyIndex.find(snapshot, key));
    }

    private static int present(Snapshot<KeyIndex> snapshot, long key, int slot) {
        if (slot == SlotMap.ABSENT) {
            throw new NoSuchElementException(
                    "the refine stage holds no row " + key + " at sequence " + snapshot.sequence());
        }
        return slot;
    }
}
