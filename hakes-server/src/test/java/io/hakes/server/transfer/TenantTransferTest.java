package io.hakes.server.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.TestCollection;
import io.hakes.server.harness.Topology;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Import and export of collections with tenants. */
@ExtendWith(Topology.Cleanup.class)
class TenantTransferTest {
    private static final int TENANTS = 40;
    private static final int ROWS = 200;

    private final Api api = Topology.STANDALONE.api();
    private final TestCollection notes = new TestCollection(() -> api, "notes-" + UUID.randomUUID());
    private final TestCollection copy = new TestCollection(() -> api, "copy-" + UUID.randomUUID());

    @TempDir
    Path folder;

    @AfterEach
    void drop() {
        api.delete(notes.path());
        api.delete(copy.path());
    }

    @ParameterizedTest
    @ValueSource(strings = {"all.jsonl", "all.parquet"})
    void anExportOfAllTenantsIsImportedBackWithThem(String name) throws IOException {
        assertThat(load(-1).succeeds().err()).contains("with tenants").doesNotContain("replaced");
        Path file = folder.resolve(name);
        assertThat(Run.of(api, "export", notes.name(), file).succeeds().out()).contains("200 points");

        Run.of(api, "import", copy.name(), file, "--metric", "l2").succeeds();

        assertThat(api.get(copy.path() + "/tenants").ok().get("tenants")).hasSize(TENANTS);
        for (int tenant = 0; tenant < TENANTS; tenant++) {
            assertThat(rows(copy, "t \"" + tenant))
                    .containsExactlyElementsOf(IntStream.iterate(tenant, row -> row < ROWS, row -> row + TENANTS)
                            .boxed()
                            .toList());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"one.jsonl", "one.npy"})
    void oneTenantIsExportedAndImportedForAnother(String name) throws IOException {
        load(-1).succeeds();
        Path file = folder.resolve(name);
        assertThat(Run.of(api, "export", notes.name(), file, "--tenant", "t \"3")
                        .succeeds()
                        .out())
                .contains("5 points");

        Run.of(api, "import", notes.name(), file, "--tenant", "new").succeeds();

        assertThat(rows(notes, "new")).containsExactly(3, 43, 83, 123, 163);
    }

    @Test
    void atARowThatTheServerRefusesEveryRowBeforeItIsImported() throws IOException {
        load(125).failsWith("line 126: metadata");
        List<Integer> written = IntStream.range(0, TENANTS)
                .boxed()
                .flatMap(tenant -> rows(notes, "t \"" + tenant).stream())
                .toList();
        assertThat(written)
                .containsAll(IntStream.range(0, 125).boxed().toList())
                .doesNotContain(125, 165);
    }

    @Test
    void aTenantThatIsMissingOrOutOfPlaceIsNamedWithItsFlag() throws IOException {
        load(-1).succeeds();
        Path plain = Files.writeString(folder.resolve("plain.jsonl"), "[1]");
        Run.of(api, "import", copy.name(), plain).succeeds();

        Run.of(api, "import", notes.name(), plain).failsWith("has tenants; name one with --tenant");
        Run.of(api, "import", copy.name(), plain, "--tenant", "a").failsWith("has none");
        Run.of(api, "import", notes.name(), plain, "--tenant", "").failsWith("a tenant cannot be empty");
        Run.of(api, "import", notes.name(), plain, "--tenant", "a", "--tenant-column", "b")
                .failsWith("either");
        Run.of(api, "export", copy.name(), plain, "--tenant", "a").failsWith("has no tenants");
        assertThat(Run.of(api, "export", notes.name(), folder.resolve("none.jsonl"), "--tenant", "misspelt")
                        .succeeds()
                        .err())
                .contains("the tenant has no points");
        Run.of(api, "export", notes.name(), folder.resolve("all.npy")).failsWith("name one with --tenant");
    }

    /** Imports rows whose tenants take turns and share their ids. Each vector is its row's number. */
    private Run load(int badRow) throws IOException {
        List<String> lines = IntStream.range(0, ROWS)
                .mapToObj(row -> Api.JSON.writeValueAsString(Map.of(
                        "id",
                        row / TENANTS,
                        "customer",
                        "t \"" + row % TENANTS,
                        "vector",
                        List.of(row),
                        row == badRow ? "$bad" : "good",
                        1)))
                .toList();
        return Run.of(
                api,
                "import",
                notes.name(),
                Files.write(folder.resolve("rows.jsonl"), lines),
                "--tenant-column",
                "customer",
                "--metric",
                "l2");
    }

    private static List<Integer> rows(TestCollection collection, String tenant) {
        return collection.scroll(Map.of("tenant", tenant, "include", List.of("vector"))).stream()
                .map(point -> point.at("/vector/0").asInt())
                .toList();
    }
}
