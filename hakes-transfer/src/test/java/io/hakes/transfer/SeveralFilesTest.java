package io.hakes.transfer;

import static io.hakes.transfer.Reading.point;
import static io.hakes.transfer.SamplesTest.VECTORS;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.transfer.row.Point;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class SeveralFilesTest {
    @TempDir
    Path folder;

    @Test
    void aPartitionedFolderIsOneTableWithItsPartitionColumns() {
        Reading.sample("parts")
                .gives(
                        point("0", Map.of("year", 9L, "lang", "de"), null, VECTORS[0]),
                        point("1", Map.of("year", 10L), null, VECTORS[2]),
                        point("2", Map.of("year", 10L, "lang", "en/GB"), null, VECTORS[1]));
    }

    @Test
    void marksAndEmptyPartsArePassedOverAndOtherFilesAreNamed() throws IOException {
        write("part-10.jsonl", "[3]");
        write("part-2.jsonl", "[1]\n[2]");
        write("part-1.jsonl", "");
        write("_SUCCESS", "");
        write(".part-2.jsonl.crc", "x");
        write("README.md", "x");
        Reading reading = Reading.of(folder, "--ids", write("_ids", "a\nb\nc").toString());
        reading.gives(point("a", Map.of(), null, 1), point("b", Map.of(), null, 2), point("c", Map.of(), null, 3));
        assertThat(reading.notes()).contains("Leaving out 'README.md' in");
    }

    @Test
    void rowNumbersGoOnAndAFaultNamesItsFile() throws IOException {
        Path good = write("a.csv", "v0,v1\n1,2");
        Reading reading = Reading.of(List.of(good, write("b.jsonl", "[3, 4]\n[5, null]")));
        assertThat(reading.points()).map(Point::id).containsExactly("0", "1");
        assertThat(reading.failure()).isEqualTo("b.jsonl, line 2: vector[1] is empty");
        assertThat(Reading.of(List.of(good, write("c.csv", "v0,v1\n1"))).failure())
                .startsWith("c.csv, line 2: the row");
        Reading absent = Reading.of(List.of(good, folder.resolve("d.csv")));
        assertThat(absent.failure()).isEqualTo("d.csv: there is no such file or folder");
        assertThat(absent.points()).isEmpty();
    }

    @Test
    void aFolderWithNoDataOrWithDeletedRowsIsRefused() throws IOException {
        assertThat(Reading.of(folder).failure()).contains("no file in this folder");
        Files.createDirectory(folder.resolve("_delta_log"));
        assertThat(Reading.of(folder).failure()).contains("Delta table");
    }

    @Test
    void aDryRunShowsTheFirstPointsAndChecksTheRest() throws IOException {
        String row = "{'id': 'a', 'vector': [" + "1,".repeat(20) + "], 'n': {'m': 1}, 'text': 'x'}\n";
        Path file = write("a.jsonl", row.repeat(7));
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        CommandLine command = new CommandLine(new ImportCommand())
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err));
        assertThat(command.execute("c", file.toString(), file.toString(), "--dry-run", "--url", "not a URL"))
                .isZero();
        assertThat(out.toString().lines())
                .hasSize(5)
                .containsOnly("{\"id\":\"a\",\"vector\":[" + "1.0,".repeat(16)
                        + "\"and 4 more\"],\"metadata\":{\"n.m\":1},\"document\":\"x\"}");
        assertThat(err.toString()).contains("Would import 14 rows of 20 dimensions", "13 rows replaced");
        write("a.jsonl", row.repeat(7) + "{'id': 'b', 'vector': [1]}");
        assertThat(command.execute("c", file.toString(), "--dry-run")).isNotZero();
        assertThat(err.toString()).contains("line 8: the vector has 1 dimension, and those before it have 20");
    }

    private Path write(String name, String content) throws IOException {
        return Files.writeString(folder.resolve(name), content);
    }
}
