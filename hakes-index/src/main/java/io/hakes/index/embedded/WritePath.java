package io.hakes.index.embedded;

import io.hakes.index.filter.Matches;
import io.hakes.index.log.LogFile;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.refine.Vectors;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Row;
import io.hakes.index.rows.RowKeys;
import io.hakes.index.rows.SlotMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns each kind of write, once it has been checked, into one list of changes for the store. Safe on any thread. */
record WritePath(Store store) {
    /**
     * Adds or replaces points of distinct ids, deletes the other points that match, and returns how many those were.
     */
    int upsert(List<Point> points, @Nullable MetadataFilter replaced) {
        // Encoding is most of the work, so writers do it side by side, before they take the store's lock.
        float[][] vectors = points.stream().map(point -> point.values).toArray(float[][]::new);
        List<byte[]> payloads = points.stream()
                .map(point -> VectorTable.payload(point.values, point.text))
                .toList();
        InsertParameters serving = store.generation().insert();
        byte[][] codes = serving == null ? new byte[0][] : serving.encode(vectors);
        Store.Changes decision = (view, sequence) -> {
            List<Change> changes = new ArrayList<>(points.size());
            for (Point point : points) {
                long key = RowKeys.of(sequence, changes.size());
                byte[] payload = payloads.get(changes.size());
                changes.add(new Change.Put(Row.upserted(key, point.id(), point.fields, payload, point.lifetime)));
            }
            if (replaced != null) {
                Set<String> kept = points.stream().map(Point::id).collect(Collectors.toSet());
                matchingIds(view, replaced)
                        .filter(id -> !kept.contains(id))
                        .map(Change.Delete::new)
                        .forEach(changes::add);
            }
            return changes;
        };
        return store.write(decision, insert -> insert.equals(serving) ? codes : insert.encode(vectors)) - points.size();
    }

    /** Merges into the metadata of the points that match, and returns their number. */
    int update(MetadataFilter filter, MetadataPatch patch) {
        return writeNoVectors((view, sequence) -> {
            List<String> ids = matchingIds(view, filter).toList();
            WriteChecks.checkSize(ids.size());
            return IntStream.range(0, ids.size())
                    .<Change>mapToObj(i -> new Change.Patch(RowKeys.of(sequence, i), ids.get(i), patch))
                    .toList();
        });
    }

    /** Merges into metadata, and returns how many of the points exist. */
    int update(Map<String, MetadataPatch> patches) {
        return writeNoVectors((view, sequence) -> {
            List<Change> changes = new ArrayList<>();
            patches.forEach((id, patch) -> {
                if (view.points().find(id) != SlotMap.ABSENT) {
                    changes.add(new Change.Patch(RowKeys.of(sequence, changes.size()), id, patch));
                }
            });
            return changes;
        });
    }

    /** Deletes points of distinct ids, and returns how many of them there were. */
    int delete(List<String> ids) {
        return writeNoVectors((view, _) -> ids.stream()
                .filter(id -> view.points().find(id) != SlotMap.ABSENT)
                .<Change>map(Change.Delete::new)
                .toList());
    }

    /** Deletes the points that match, and returns their number. */
    int delete(MetadataFilter filter) {
        return writeNoVectors((view, _) ->
                matchingIds(view, filter).<Change>map(Change.Delete::new).toList());
    }

    void deleteExpired() {
        writeNoVectors((view, _) -> Arrays.stream(view.points().expired(Store.now(), Integer.MAX_VALUE))
                .<Change>mapToObj(slot -> new Change.Delete(view.points().rows().id(slot)))
                .toList());
    }

    /** Applies a write from the log. That holds no codes, so it suits whichever generation the checkpoint has. */
    void replay(LogFile.Write write) {
        List<float[]> vectors = new ArrayList<>();
        for (Change change : write.changes()) {
            if (change instanceof Change.Put(Row row)) {
                Metadata.fromBytes(row.metadata());
                vectors.add(VectorTable.vectorOf(row.payload(), store.dimension));
                Vectors.check(vectors.getLast(), store.dimension, store.metric);
            }
        }
        store.replay(write, insert -> insert.encode(vectors.toArray(float[][]::new)));
    }

    private int writeNoVectors(Store.Changes changes) {
        return store.write(changes, _ -> new byte[0][]);
    }

    private static Stream<String> matchingIds(View view, MetadataFilter filter) {
        return new Matches(view.codes(), filter).slots().mapToObj(view.codes().rows()::id);
    }
}
