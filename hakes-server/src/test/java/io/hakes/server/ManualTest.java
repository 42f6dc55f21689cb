package io.hakes.server;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Page;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the pages that lead a reader into the code to the sources. */
class ManualTest {
    @ParameterizedTest
    @ValueSource(strings = {"paper.md", "index.md", "architecture.md", "reliability.md"})
    void everyClassThatAPageNamesExists(String page) throws IOException {
        List<String> named = Page.code(Page.named(page).text()).stream()
                .filter(code -> code.matches("[A-Z]\\w*[a-z]\\w*"))
                .toList();
        Set<String> files = sourceFiles();
        assertThat(named).isNotEmpty().allMatch(name -> files.contains(name + ".java"), "has a source file");
    }

    private static Set<String> sourceFiles() throws IOException {
        Set<String> names = new HashSet<>();
        try (DirectoryStream<Path> modules = Files.newDirectoryStream(Page.CHECKOUT, "hakes-*")) {
            for (Path module : modules) {
                if (Files.isDirectory(module.resolve("src"))) {
                    try (Stream<Path> files = Files.walk(module.resolve("src"))) {
                        files.forEach(file -> names.add(file.getFileName().toString()));
                    }
                }
            }
        }
        return names;
    }
}
