package io.hakes.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.app.Applications;
import io.hakes.server.harness.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

class PropertyCheckTest {
    private final List<String> warnings = new ArrayList<>();

    @ParameterizedTest
    @CsvSource({
        "hakes.limits.pointz, hakes.limits.points",
        "hakes.limit.points, hakes.limits.points",
        "hakes.log.limit, hakes.log-limit",
        "hakes.lease.time, hakes.lease",
        "hakes.apikeys, hakes.api-key",
        "hakes.checkpoint, hakes.checkpoint.size",
        "hakes.embedders.mine.modle, hakes.embedders.mine.model"
    })
    void anUnknownPropertyIsRefusedWithTheNearestAndWithoutItsValue(String given, String nearest) {
        assertThatThrownBy(() -> check("--" + given + "=hunter2"))
                .hasMessage("unknown property " + given + "; the nearest is " + nearest);
    }

    @Test
    void aFileIsNamedWithTheLine(@TempDir Path directory) throws IOException {
        Path file = Files.writeString(directory.resolve("hakes.yaml"), "hakes:\n  upkeep:\n  limits:\n    pointz: 3\n");

        assertThatThrownBy(() -> check("--spring.config.import=" + file))
                .hasMessageContainingAll("hakes.limits.pointz", "hakes.yaml", " 4:", "nearest is hakes.limits.points");
    }

    @Test
    void malformedYamlIsReportedWithItsLineAndNotQuoted(@TempDir Path directory) throws IOException {
        Path file = Files.writeString(directory.resolve("hakes.yaml"), "hakes:\n  data: d\n api-key: hunter2\n");

        assertThatThrownBy(() -> check("--spring.config.import=" + file))
                .hasMessageContainingAll("YAML", "line 3", "expected <block end>")
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void everyPropertyVariableAndFlagThatWasEverPromisedIsAccepted() throws IOException {
        Path compat = Page.CHECKOUT.resolve("compat");
        Stream<String> properties = Files.readAllLines(compat.resolve("properties.txt")).stream()
                .filter(line -> line.matches("(?i)hakes[._].*"))
                .map(line -> line.substring(0, line.indexOf(':')).replace("NAME", "mine"))
                .map(name -> name.replaceFirst("^HAKES_(\\w+)_KEY$", "hakes.$1-key-file"));
        Stream<String> flags = Files.readAllLines(compat.resolve("command-line.txt")).stream()
                .filter(line -> line.matches("hakes (serve|cluster) --(?!help|version).*"))
                .map(line -> line.replaceFirst(".* --([\\w-]+):.*", "hakes.$1"));
        List<String> names = Stream.concat(properties, flags).distinct().toList();
        assertThat(names).hasSizeGreaterThan(40);

        check(names.stream().map(name -> "--" + name + "=1").toArray(String[]::new));
        checkVariables(names.stream()
                .map(name -> name.toUpperCase(Locale.ROOT).replaceAll("[.-]", "_"))
                .toArray(String[]::new));
        assertThat(warnings).isEmpty();
    }

    @Test
    void theOtherSpellingsThatSpringTakesAreAccepted() {
        check(
                "--hakes.logLimit=1",
                "--hakes.stage_timeout=1",
                "--hakes.embedders[my_own].url=1",
                "--hakes.client.url=1");
        checkVariables("HAKES_LOGLIMIT", "HAKES_EMBEDDERS_OPENAI_BATCHSIZE");
        assertThat(warnings).isEmpty();
    }

    @Test
    void aVariableGetsAWarningOnlyIfItIsNearlyAProperty() {
        checkVariables("HAKES_LIMITS_POINTZ", "HAKES_JAVA_OPTS", "HAKES_CACHE", "HAKES_", "HAKES_URL", "HAKES_VERSION");

        assertThat(warnings)
                .containsExactly("the variable HAKES_LIMITS_POINTZ is ignored; the nearest is HAKES_LIMITS_POINTS");
    }

    private void check(String... arguments) {
        PropertyCheck.run(Applications.environment(arguments), warnings::add);
    }

    private void checkVariables(String... names) {
        ConfigurableEnvironment environment = new StandardEnvironment();
        Map<String, Object> variables = Stream.of(names).collect(Collectors.toMap(name -> name, _ -> "1", (a, _) -> a));
        environment.getPropertySources().addFirst(new SystemEnvironmentPropertySource("given", variables));
        PropertyCheck.run(environment, warnings::add);
    }
}
