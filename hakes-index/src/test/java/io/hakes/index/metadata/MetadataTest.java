package io.hakes.index.metadata;

import static java.util.Collections.singletonMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.entry;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.hakes.index.Seeds;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class MetadataTest {
    @Test
    void keepsOrderAndTypesAndDropsNulls() {
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("z", 1);
        json.put("gone", null);
        json.put("y", 1.0);
        json.put("x", List.of(BigInteger.valueOf(Long.MIN_VALUE), new BigDecimal("2.0"), -0.0, "s", true));
        assertThat(Metadata.fromBytes(Metadata.of(json).toBytes()).asMap())
                .containsExactly(
                        entry("z", 1L), entry("y", 1.0), entry("x", List.of(Long.MIN_VALUE, 2.0, -0.0, "s", true)));
    }

    @Test
    void onlyNullsIsEmptyAndTakesNoBytes() {
        Metadata metadata = Metadata.of(singletonMap("a", null));
        assertThat(metadata.isEmpty()).isTrue();
        assertThat(metadata.toBytes()).isEmpty();
        assertThat(Metadata.fromBytes(new byte[0])).isEqualTo(Metadata.EMPTY);
    }

    @Test
    void laterChangesToTheCallersListAreNotSeen() {
        List<Object> tags = new ArrayList<>(List.of("a"));
        Metadata metadata = Metadata.of(Map.of("tags", tags));
        tags.add("b");
        assertThat(metadata.asMap()).containsExactly(entry("tags", List.of("a")));
    }

    @Test
    void aPatchSetsReplacesAndRemoves() {
        Metadata before = Metadata.of(Map.of("keep", 1, "drop", 2, "tags", List.of("a")));
        Map<String, Object> changes = new LinkedHashMap<>(Map.of("tags", List.of("b"), "new", true));
        changes.put("drop", null);
        assertThat(MetadataPatch.of(changes).applyTo(before))
                .isEqualTo(Metadata.of(Map.of("keep", 1, "tags", List.of("b"), "new", true)));
    }

    @Test
    void joinedPatchesActAsOneAfterTheOther() {
        RandomJson json = new RandomJson(Seeds.vary(1));
        for (int i = 0; i < 1000; i++) {
            Metadata start = Metadata.of(json.metadata());
            MetadataPatch first = MetadataPatch.of(json.metadata());
            MetadataPatch second = MetadataPatch.of(json.metadata());
            assertThat(first.then(second).applyTo(start)).isEqualTo(second.applyTo(first.applyTo(start)));
        }
    }

    @ParameterizedTest(name = "{2}")
    @MethodSource
    void badInputIsRefusedWithItsKeyAndCause(String key, Object value, String message) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Metadata.of(singletonMap(key, value)))
                .withMessageStartingWith("metadata key " + message);
    }

    static Stream<Arguments> badInputIsRefusedWithItsKeyAndCause() {
        return Stream.of(
                arguments("a", Map.of(1, 1), "\"a\": a key must be a string, not a number"),
                arguments("a", List.of(Map.of("b", Double.NaN)), "\"a\": a number must be a finite double"),
                arguments(
                        "a",
                        Stream.<Object>iterate(1, List::of).skip(17).findFirst().orElseThrow(),
                        "\"a\": objects and lists are nested past the depth limit of 16"),
                arguments("a", BigInteger.TWO.pow(63), "\"a\": an integer must fit in 64 bits"),
                arguments("a", Double.NaN, "\"a\": a number must be a finite double, not NaN"),
                arguments("a", new BigDecimal("1e999"), "\"a\": a number must be a finite double, not Infinity"),
                arguments("a", "x\ud83d", "\"a\": a string has an unpaired surrogate at index 1"),
                arguments("a", 'c', "\"a\": expected a string, a number or a boolean, not a java.lang.Character"),
                arguments("\n\ude00", 1, "\"\\u000a\\ude00\": a string has an unpaired surrogate at index 1"),
                arguments("", 1, "\"\": a key must not be empty"),
                arguments("$or", null, "\"$or\": a key must not start with $"),
                arguments("k".repeat(999), Double.NaN, "\"" + "k".repeat(64) + "...\": a number"));
    }
}
