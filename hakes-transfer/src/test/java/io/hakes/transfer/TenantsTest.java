package io.hakes.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.transfer.row.Point;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TenantsTest {
    @TempDir
    Path folder;

    @Test
    void aColumnOfTenantsIsReadAsIdsAreAndEqualIdsOfTwoTenantsAreNoRepeat() {
        Reading reading = read("t.csv", "id,Customer,vector\n1,007,[1]\n1,7,[2]\n", "--tenant-column", "customer");
        assertThat(reading.all()).extracting(Point::tenant).containsExactly("007", "7");
        assertThat(reading.all()).allMatch(point -> point.metadata().isEmpty());
        assertThat(reading.notes()).contains("tenants from 'Customer'").doesNotContain("replaced");
        assertThat(read("t.csv", "id,c,vector\na,7.0,[1]\n", "--tenant-column", "c")
                        .all())
                .extracting(Point::tenant)
                .containsExactly("7");
    }

    @Test
    void aTenantMayBeNestedOrAPartitionOrGivenByTheFlag() {
        String row = "{\"vector\": [1], \"metadata\": {\"org\": 12}}";
        assertThat(read("t.jsonl", row, "--tenant-column", "metadata.org").all())
                .extracting(Point::tenant)
                .containsExactly("12");
        assertThat(read("t.jsonl", row, "--tenant", "acme").all())
                .extracting(Point::tenant)
                .containsExactly("acme");
        assertThat(Reading.sample("parts", "--tenant-column", "year").all())
                .extracting(Point::tenant)
                .containsOnly("9", "10");
        assertThat(Reading.sample("parts", "--tenant-column", "lang").failure()).contains("the tenant is empty");
    }

    @Test
    void aColumnThatIsMerelyNamedTenantStaysMetadata() {
        read("t.jsonl", "{\"id\": \"a\", \"vector\": [1], \"metadata\": {}, \"tenant\": \"acme\"}")
                .gives(Reading.point("a", Map.of("tenant", "acme"), null, 1));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            "c": "a"       | "d": "a"       | --tenant-column=c | line 2: there is no column 'c'
            "c": "a"       | "c": ""        | --tenant-column=c | line 2: the tenant is empty
            "c": "a"       | "c": 1.5       | --tenant-column=c | line 2: the tenant is '1.5', not a string
            "$tenant": "a" | "d": "a"       | --id=             | line 2: this row has no tenant
            "d": "a"       | "$tenant": "a" | --id=             | line 2: this row has a tenant
            "$tenant": "a" | "$tenant": "b" | --tenant=x        | line 1: the file has its own tenants in '$tenant'
            """)
    void aRowWithoutOneClearTenantStopsTheImport(String first, String second, String flag, String cause) {
        String rows = "{\"vector\": [1], %s}\n{\"vector\": [1], %s}\n".formatted(first, second);
        assertThat(read("t.jsonl", rows, flag).failure()).contains(cause);
    }

    private Reading read(String name, String content, String... flags) {
        return Reading.of(folder.resolve(name), content.getBytes(UTF_8), flags);
    }
}
