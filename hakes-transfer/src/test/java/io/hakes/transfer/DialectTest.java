package io.hakes.transfer;

import static io.hakes.transfer.Reading.point;
import static io.hakes.transfer.SamplesTest.VECTORS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.transfer.row.Point;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables that are not plain CSV: those of PostgreSQL's COPY and of numpy.savetxt. */
class DialectTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "copy.tsv; --id=id",
                "copy-bars.txt; --dialect=postgres",
                "copy-bars.txt; --id=id",
                "copy-no-header.tsv; --columns=id,content,page,active,tags,at,embedding"
            })
    void copysTextMeansWhatPostgresMeans(String name, String flag) {
        Map<String, Object> first = Map.of(
                "page", 4L, "active", true, "tags", Arrays.asList("a", "b c", null), "at", "2024-03-05T11:00:00+01:00");
        Reading.sample(name, flag)
                .gives(
                        point("1", first, "\"one\ntwo\t", VECTORS[0]),
                        point("2", Map.of("active", false, "tags", List.of()), "", VECTORS[1]),
                        point("3", Map.of("page", 12L), "C:\\new\"", VECTORS[2]));
    }

    @ParameterizedTest
    @ValueSource(strings = {"copy-quotes.tsv", "copy-quotes-no-header.tsv", "copy-quotes-no-header.csv"})
    void quotesThatAreTextDoNotMergeRows(String name) {
        Reading.sample(name)
                .gives(
                        point("1", Map.of(), "\"We start", VECTORS[0]),
                        point("2", Map.of(), "go on", VECTORS[1]),
                        point("3", Map.of(), "and end\"", VECTORS[2]));
    }

    /** A slash stands for a line end, and a semicolon for a tab. The last column is the document of the first row. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            text;vector/"Hi" she said;[1]/b;[2]      |                    | "Hi" she said
            text;vector/"a;[1]                       |                    | "a
            vector;text/[1];"a/[2];b"                |                    | "a
            vector;text/[1];"a/b"/[2];c              |                    | a/b
            text;vector/"say ""hi"" \\n";[1]/b;[2]    |                    | say "hi" \\n
            text;vector/"a, b";[1]/c;[2]             |                    | a, b
            text;vector/"a";[1]/"b";[2]              |                    | a
            text;vector/"a";[1]/\\N;[2]               |                    | "a"
            text,vector/a\\nb,[1]/\\N,[2]              |                    | a/b
            text;vector/C:\\new\\Users;[1]             |                    | C:\\new\\Users
            text;vector/C:\\new;[1]                   | --dialect=plain    | C:\\new
            text;vector/C:\\new;[1]/\\.                | --dialect=postgres | C:/ew
            text;vector/"a";[1]/b;[2]                | --dialect=csv      | a
            """)
    void theMarksInAFileOrTheFlagDecide(String content, String flag, String document) {
        Reading reading = flag == null ? read(content) : read(content, flag);
        assertThat(reading.all().getFirst().document()).isEqualTo(document.replace('/', '\n'));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            text;vector/C:\\new;[1]                | line 2: the backslash in 'C:\\new' could be
            text;vector/"a";[1]/b;[2]             | line 2: the quotes of '"a"' could
            text,v0,v1/"a,1,2/b,3,4/c",5,6        | line 2: a quote is opened and never closed
            """)
    void aFileWithTwoReadingsIsNotGuessedAt(String content, String message) {
        Reading reading = read(content);
        assertThat(reading.failure()).contains(message, "--dialect");
        assertThat(reading.points()).isEmpty();
    }

    @Test
    void aSemicolonBeforeTheFirstVectorIsNotTakenForTheSeparator() {
        byte[] content = "1\ttea&nbsp;\t[1,2]\n2\tbeans\t[3,4]\n".getBytes(UTF_8);
        Reading.of(folder.resolve("t.tsv"), content)
                .gives(point("1", Map.of(), "tea&nbsp;", 1, 2), point("2", Map.of(), "beans", 3, 4));
    }

    @Test
    void aFirstColumnThatRepeatsIsNotTakenForIds() {
        assertThat(read("1;some text;[1,2]/1;more text;[3,4]").failure()).contains("no header", "--columns");
        assertThat(read("1;a;[1,2]", "--columns", "id,vector").failure()).contains("--columns names 2 columns");
    }

    @Test
    void savetxtsIdsAreIntegersAndItsColumnsCanBeNamedAnew() {
        assertThat(Reading.sample("savetxt-ids.csv").all()).map(Point::id).containsExactly("7", "80", "900");
        assertThat(Reading.sample("savetxt-labels.csv", "--columns", "id,v0,v1,v2,v3")
                        .all())
                .map(Point::vector)
                .containsExactly(VECTORS);
    }

    @Test
    void onlyACommentMarkIsTakenOffTheFirstName() {
        read("#id;vector/a;[1]").gives(point("a", Map.of(), null, 1));
        read("v1;# v0;v2/2;1;3").gives(point("0", Map.of(), null, 1, 2, 3));
        read("id;text;vector;/a;\\N;[1];").gives(point("a", Map.of(), null, 1));
        read("#tags;vector/# a;[1]").gives(point("0", Map.of("#tags", "# a"), null, 1));
        read("# of pages;vector/3;[1]").gives(point("0", Map.of("# of pages", 3L), null, 1));
    }

    private Reading read(String content, String... flags) {
        return Reading.of(
                folder.resolve("t.tsv"),
                content.replace('/', '\n').replace(';', '\t').getBytes(UTF_8),
                flags);
    }
}
