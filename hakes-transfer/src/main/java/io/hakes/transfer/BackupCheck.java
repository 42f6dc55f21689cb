package io.hakes.transfer;

import io.hakes.index.CorruptFileException;
import io.hakes.index.backup.Section;
import io.hakes.index.backup.SectionReader;
import io.hakes.transfer.file.Reporter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Reads a backup from end to end, and verifies every checksum. */
final class BackupCheck {
    private BackupCheck() {}

    /** What the commands tell of a backup. */
    record Summary(long points, long sequence) {}

    static Summary run(InputStream backup, String task, Reporter reporter) throws IOException {
        SectionReader in = new SectionReader(backup);
        JsonNode manifest = JsonMapper.shared().missingNode();
        long points = 0;
        for (Section section = in.next(_ -> {}); section.kind() != Section.Kind.END; section = in.next(_ -> {})) {
            if (section.kind() == Section.Kind.MANIFEST) {
                manifest = parse(section.body());
            } else if (section.kind() == Section.Kind.POINTS && section.body().length >= Integer.BYTES) {
                points += ByteBuffer.wrap(section.body())
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .getInt();
                reporter.progress(task, points, manifest.path("points").asLong(0));
            }
        }
        return new Summary(points, manifest.path("sequence").asLong(0));
    }

    private static JsonNode parse(byte[] manifest) throws CorruptFileException {
        try {
            return JsonMapper.shared().readTree(manifest);
        } catch (JacksonException _) {
            throw SectionReader.corrupt("its manifest is not JSON");
        }
    }
}
