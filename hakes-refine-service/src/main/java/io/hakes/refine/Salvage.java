package io.hakes.refine;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Role;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.StoredPoint;
import io.hakes.core.worker.ComputePools;
import io.hakes.core.worker.SavedReplica;
import io.hakes.index.refine.KeyIndex;
import io.hakes.index.refine.VectorTable;
import io.hakes.index.rows.SlotMap;
import io.hakes.index.rows.Snapshot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Recovers a collection's points from the checkpoints of its refine shards, without a log or a catalog, for
 * {@code hakes salvage}. The shards hold every part of a point, so the filter stage is not needed.
 */
public final class Salvage {
    private static final Comparator<SavedReplica> BY_SEQUENCE = Comparator.comparingLong(SavedReplica::sequence);

    private final SavedReplica newest;
    private final List<VectorTable> shards;

    /** Never closed, since a salvage runs in a process of its own, which exits once they have been read. */
    private final List<Snapshot<KeyIndex>> snapshots;

    private Salvage(Map<String, SavedReplica> byStream) {
        newest = byStream.values().stream().max(BY_SEQUENCE).orElseThrow();
        shards = byStream.values().stream()
                .map(replica -> (VectorTable) replica.stage().table())
                .toList();
        snapshots = shards.stream().map(VectorTable::acquire).toList();
    }

    /**
     * Takes the newest intact checkpoint of each shard from anywhere within the folders.
     *
     * @param wanted a collection's name, or its id if several have had that name
     * @param warnings receives each reason why the result may not be the collection exactly as of one write
     */
    public static Salvage find(String wanted, List<Path> folders, Consumer<String> warnings) throws IOException {
        List<SavedReplica> found = new ArrayList<>();
        Set<String> ids = new TreeSet<>();
        Set<String> others = new TreeSet<>();
        try (ComputePools idle = new ComputePools()) {
            for (Path directory : shardDirectories(folders)) {
                try {
                    SavedReplica.open(directory, announce -> new RefineStageTable(announce, idle))
                            .ifPresent(saved -> {
                                CollectionState state = saved.collection();
                                if (wanted.equals(state.name()) || wanted.equals(state.id())) {
                                    ids.add(state.id());
                                    found.add(saved);
                                } else {
                                    others.add(state.name());
                                }
                            });
                } catch (IOException e) {
                    warnings.accept("passed over: " + HakesException.describe(e));
                }
            }
        }
        if (ids.size() != 1) {
            throw ErrorCode.INVALID_REQUEST.because(
                    ids.isEmpty()
                            ? "these folders hold no refine checkpoint of '" + wanted + "'"
                                    + (others.isEmpty() ? "" : ", only of " + String.join(", ", others))
                            : "several collections have had that name; give one of the ids " + String.join(", ", ids));
        }
        Map<String, SavedReplica> byStream = choose(found, warnings);
        Salvage salvage = new Salvage(byStream);
        salvage.warnOfGaps(byStream, warnings);
        return salvage;
    }

    public CollectionState collection() {
        return newest.collection();
    }

    /** Returns the last write that any shard holds. */
    public long sequence() {
        return newest.sequence();
    }

    public long count() {
        return IntStream.range(0, shards.size())
                .mapToLong(shard -> slots(shard).count())
                .sum();
    }

    /** Returns the points, each read lazily. */
    public Stream<StoredPoint> points() {
        return IntStream.range(0, shards.size()).boxed().flatMap(shard -> {
            VectorTable table = shards.get(shard);
            PointReader reader = new PointReader(table, snapshots.get(shard), Long.MAX_VALUE);
            return slots(shard).mapToObj(slot -> reader.read(slot, Include.EVERYTHING));
        });
    }

    /** Returns, for each shard that the collection still has, the checkpoint with the highest sequence number. */
    private static Map<String, SavedReplica> choose(List<SavedReplica> found, Consumer<String> warnings) {
        List<SavedReplica> latestFirst =
                found.stream().sorted(BY_SEQUENCE.reversed()).toList();
        SavedReplica newest = latestFirst.getFirst();
        Map<String, SavedReplica> byStream = new TreeMap<>();
        for (SavedReplica saved : latestFirst) {
            String stream = name(saved.directory());
            if (saved.sequence() < newest.sequence() && newest.collection().hasRetired(stream)) {
                warnings.accept("passed over: " + saved.directory() + " is of a shard that has been removed since");
            } else if (byStream.putIfAbsent(stream, saved) instanceof SavedReplica taken
                    && taken.sequence() > saved.sequence()
                    && taken.written().compareTo(saved.written()) < 0) {
                warnings.accept(taken.directory() + " is taken for its higher write number, though " + saved.directory()
                        + " was saved later. If you have accepted a loss and written since, move the first away");
            }
        }
        return byStream;
    }

    private IntStream slots(int shard) {
        Snapshot<KeyIndex> snapshot = snapshots.get(shard);
        return IntStream.range(0, snapshot.slots())
                .filter(snapshot::isLive)
                .filter(slot -> !isSuperseded(
                        shard, snapshot.rows().id(slot), snapshot.rows().key(slot)));
    }

    /**
     * A point that moved between two checkpoints is on two shards. The later row wins, and on a tie the first shard.
     */
    private boolean isSuperseded(int shard, String id, long key) {
        return IntStream.range(0, shards.size()).filter(other -> other != shard).anyMatch(other -> {
            Snapshot<KeyIndex> there = snapshots.get(other);
            int slot = there.find(id);
            return slot != SlotMap.ABSENT
                    && (there.rows().key(slot) > key || (there.rows().key(slot) == key && other < shard));
        });
    }

    private void warnOfGaps(Map<String, SavedReplica> byStream, Consumer<String> warnings) {
        collection().active().placement().shards().forEach(shard -> {
            SavedReplica saved = byStream.get(shard.name());
            if (saved == null) {
                warnings.accept(shard.label() + " has no checkpoint here, so its points are missing");
            } else if (saved.sequence() < sequence()) {
                warnings.accept(shard.label() + " lacks its part of the writes after " + saved.sequence());
            }
        });
    }

    private static List<Path> shardDirectories(List<Path> folders) throws IOException {
        Set<Path> found = new TreeSet<>();
        for (Path folder : folders) {
            if (!Files.isDirectory(folder)) {
                throw ErrorCode.INVALID_REQUEST.because(folder + " is not a folder");
            }
            try (Stream<Path> paths = Files.walk(folder.toRealPath())) {
                paths.filter(path -> name(path).startsWith(Role.REFINE.label() + "-"))
                        .forEach(found::add);
            }
        }
        return List.copyOf(found);
    }

    private static String name(Path path) {
        return String.valueOf(path.getFileName());
    }
}
