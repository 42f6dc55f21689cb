package io.hakes.server.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** A page of the manual. */
public record Page(String text) {
    public static final Path CHECKOUT = Path.of("..");

    private static final Pattern CODE = Pattern.compile("`([^`\n]+)`");

    public static Page named(String name) {
        try {
            return new Page(Files.readString(CHECKOUT.resolve("docs").resolve(name)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns what stands in backquotes. */
    public static List<String> code(String markdown) {
        return CODE.matcher(markdown).results().map(span -> span.group(1)).toList();
    }

    /** Returns the first fenced block in this language. */
    public String block(String language) {
        return Pattern.compile("(?s)```" + language + "\n(.*?)```")
                .matcher(text)
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    }

    /** Returns the cells of each row of the table whose first column has this heading. */
    public List<List<String>> table(String heading) {
        List<List<String>> rows = text.lines()
                .dropWhile(line -> !line.startsWith("| " + heading + " |"))
                .takeWhile(line -> line.startsWith("|"))
                .skip(2)
                .map(line -> Arrays.stream(line.split("\\|"))
                        .skip(1)
                        .map(String::strip)
                        .toList())
                .toList();
        assertThat(rows).as("the table under '%s'", heading).isNotEmpty();
        return rows;
    }
}
