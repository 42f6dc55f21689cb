package io.hakes.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.Point;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import picocli.CommandLine;

/** Reads a file into points as {@code import} does, with no server. {@code failure} is empty if there was none. */
record Reading(List<Point> points, String notes, String failure) {
    static final Path SAMPLES = Path.of("src/test/resources/samples");

    static Reading of(Path file, String... flags) {
        return of(List.of(file), flags);
    }

    static Reading of(List<Path> files, String... flags) {
        FileOptions options = CommandLine.populateCommand(new FileOptions(), flags);
        StringWriter notes = new StringWriter();
        Reporter reporter = new Reporter(new PrintWriter(notes));
        List<Point> points = new ArrayList<>();
        try {
            options.read(
                    files,
                    reporter,
                    (rows, mapper) -> PointReader.forEach(rows, mapper, reporter, (point, _) -> points.add(point)));
            return new Reading(points, notes.toString(), "");
        } catch (IOException | RuntimeException e) {
            String folder = files.getFirst().getParent() + File.separator;
            return new Reading(
                    points, notes.toString(), FileOptions.explain(e, files).replace(folder, ""));
        }
    }

    static Reading sample(String name, String... flags) {
        return of(SAMPLES.resolve(name), flags);
    }

    static Reading of(Path file, byte[] content, String... flags) {
        try {
            return of(Files.write(file, content), flags);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static byte[] gzip(byte[] content) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(content);
        }
        return packed.toByteArray();
    }

    static Point point(String id, Map<String, Object> metadata, String document, float... vector) {
        return new Point(id, vector, metadata, document, null, null);
    }

    List<Point> all() {
        assertThat(failure).isEmpty();
        return points;
    }

    void gives(Point... expected) {
        assertThat(all()).usingRecursiveFieldByFieldElementComparator().containsExactly(expected);
    }
}
