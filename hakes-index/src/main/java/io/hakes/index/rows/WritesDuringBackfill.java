package io.hakes.index.rows;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.metadata.MetadataPatch;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * What has been written to ids that a filling table does not hold yet. Backfill is read some time before it is applied,
 * so without this it would bring back deleted points and undo updates. Guarded by its table.
 */
final class WritesDuringBackfill {
    /** About what an entry takes beside its text. */
    private static final int ENTRY_BYTES = 96;

    private final Set<String> deleted = new HashSet<>();
    private final Map<String, Change.Patch> patches = new HashMap<>();

    /** An upper bound, which any thread may read. */
    private final AtomicLong heapBytes = new AtomicLong();

    WritesDuringBackfill() {
        this(Set.of(), List.of());
    }

    private WritesDuringBackfill(Collection<String> deleted, Collection<Change.Patch> patches) {
        deleted.forEach(this::delete);
        patches.forEach(this::patch);
    }

    void delete(String id) {
        if (deleted.add(id)) {
            heapBytes.addAndGet(ENTRY_BYTES + 2L * id.length());
        }
        patches.remove(id);
    }

    void patch(Change.Patch patch) {
        heapBytes.addAndGet(
                2 * ENTRY_BYTES + 2L * patch.id().length() + patch.patch().size());
        patches.merge(
                patch.id(),
                patch,
                (first, next) ->
                        new Change.Patch(next.key(), next.id(), first.patch().then(next.patch())));
    }

    /** Brings a backfilled row up to date, or returns null if it has been deleted. Patching twice does no harm. */
    @Nullable
    Row catchUp(Row row) {
        if (deleted.contains(row.id())) {
            return null;
        }
        Change.Patch patch = patches.remove(row.id());
        return patch == null ? row : row.patched(patch.key(), patch.patch());
    }

    long heapBytes() {
        return heapBytes.get();
    }

    WritesDuringBackfill copy() {
        return new WritesDuringBackfill(deleted, patches.values());
    }

    void write(Encoder out) {
        out.writeList(deleted, (id, to) -> to.writeString(id));
        out.writeList(
                patches.values(),
                (patch, to) -> to.writeLong(patch.key())
                        .writeString(patch.id())
                        .writeBytes(patch.patch().toBytes()));
    }

    static WritesDuringBackfill read(Decoder in) {
        return new WritesDuringBackfill(
                in.readList(Decoder::readString),
                in.readList(from -> new Change.Patch(
                        from.readLong(), from.readString(), MetadataPatch.fromBytes(from.readBytes()))));
    }
}
