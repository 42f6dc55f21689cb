package io.hakes.gateway.backup;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.StoredJson;
import io.hakes.core.stage.StoredPoint;
import io.hakes.index.backup.Section;
import io.hakes.index.backup.SectionWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Writes the backup of {@code hakes salvage}, from points that the caller supplies. Unlike {@link Backup}, it needs no
 * running workers and includes no index. The restored collection builds its index automatically.
 */
public final class SalvageBackup {
    private static final int SECTION_BYTES = 4 << 20;

    private final SectionWriter out;
    private final List<StoredPoint> section = new ArrayList<>();
    private long bytes;

    private SalvageBackup(SectionWriter out) {
        this.out = out;
    }

    /** Does not close the stream. There must be {@code count} points, all with different ids. */
    public static void write(
            OutputStream stream, CollectionState state, long sequence, long count, Stream<StoredPoint> points)
            throws IOException {
        SectionWriter out = new SectionWriter(stream);
        BackupManifest manifest = new BackupManifest(
                state.name(),
                Instant.now(),
                sequence,
                count,
                state.settings(),
                state.active().sharding(),
                null,
                new int[0]);
        out.write(Section.Kind.MANIFEST, StoredJson.write(manifest));
        SalvageBackup backup = new SalvageBackup(out);
        points.forEachOrdered(backup::add);
        backup.flush();
        out.write(Section.Kind.END, new byte[0]);
    }

    private void add(StoredPoint point) {
        section.add(point);
        bytes += point.bytes();
        if (bytes >= SECTION_BYTES) {
            flush();
        }
    }

    private void flush() {
        try {
            if (!section.isEmpty()) {
                out.write(Section.Kind.POINTS, PointSections.encode(section));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        section.clear();
        bytes = 0;
    }
}
