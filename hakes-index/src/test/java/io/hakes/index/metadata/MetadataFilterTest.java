package io.hakes.index.metadata;

import static java.util.Collections.singletonMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class MetadataFilterTest {
    private static final Map<String, Object> A_IS_1 = Map.of("a", 1);

    @ParameterizedTest(name = "{1}")
    @MethodSource
    void badFiltersAreRefusedWithTheirPathAndCause(Map<String, Object> json, String message) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> MetadataFilter.parse(json, 32))
                .withMessageStartingWith(message);
    }

    static Stream<Arguments> badFiltersAreRefusedWithTheirPathAndCause() {
        return Stream.of(
                arguments(Map.of("$nor", List.of()), "filter.$nor: unknown operator; expected a metadata key"),
                arguments(onA("$like", "x"), "filter.a.$like: unknown operator; expected $eq"),
                arguments(onA("$not", Map.of("$eq", 1)), "filter.a.$not: $not goes in the place of a key"),
                arguments(onA("b", 1), "filter.a.b: unknown operator"),
                arguments(Map.of("a", Map.of()), "filter.a: an empty operator object"),
                arguments(Map.of("$and", List.of()), "filter.$and: an empty list"),
                arguments(Map.of("$or", List.of()), "filter.$or: an empty list"),
                arguments(Map.of("$or", A_IS_1), "filter.$or: expected a list, not an object"),
                arguments(Map.of("$or", List.of(A_IS_1, 2)), "filter.$or[1]: expected a filter object, not a number"),
                arguments(Map.of("$not", List.of()), "filter.$not: expected a filter object, not a list"),
                arguments(Map.of("", 1), "filter.: a key must not be empty"),
                arguments(singletonMap("a", null), "filter.a: null is not a value; use $exists"),
                arguments(onA("$ne", null), "filter.a.$ne: null is not a value"),
                arguments(onA("$lt", null), "filter.a.$lt: null is not a value"),
                arguments(onA("$in", Arrays.asList(1, null)), "filter.a.$in[1]: null is not a value"),
                arguments(Map.of("a", List.of(1)), "filter.a: expected a single value, not a list"),
                arguments(onA("$eq", A_IS_1), "filter.a.$eq: expected a string, a number or a boolean, not an object"),
                arguments(onA("$nin", "x"), "filter.a.$nin: expected a list, not a string"),
                arguments(onA("$in", List.of(List.of())), "filter.a.$in[0]: expected a string, a number or a boolean"),
                arguments(onA("$exists", 1), "filter.a.$exists: expected true or false, not a number"),
                arguments(onA("$gt", BigInteger.TWO.pow(63)), "filter.a.$gt: an integer must fit in 64 bits"),
                arguments(onA("$gt", Double.NaN), "filter.a.$gt: a number must be a finite double"),
                arguments(onA("$eq", "\ud83d"), "filter.a.$eq: a string has an unpaired surrogate"),
                arguments(
                        Map.of("$and", List.of(A_IS_1, Map.of("$not", onA("$gte", true)))),
                        "filter.$and[1].$not.a.$gte: expected a number or a string, not a boolean"));
    }

    @Test
    void depthIsAllowedUpToTheLimitAndNoFurther() {
        assertThat(MetadataFilter.parse(nested(3), 3)).isEqualTo(MetadataFilter.parse(nested(3), 32));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> MetadataFilter.parse(nested(3), 2))
                .withMessage("filter.$not.$not: nested past the depth limit of 2");
    }

    @Test
    void noLimitLetsAFilterOverflowTheStack() {
        Map<String, Object> deep = nested(100_000);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> MetadataFilter.parse(deep, Integer.MAX_VALUE))
                .withMessageEndingWith("nested past the depth limit of 128");
    }

    @Test
    void theDeepestFilterThatParsesAlsoDecodesAndRuns() {
        MetadataFilter filter = MetadataFilter.parse(nested(MetadataFilterParser.DEPTH_CEILING), Integer.MAX_VALUE);
        assertThat(MetadataFilter.fromBytes(filter.toBytes()).toBytes()).isEqualTo(filter.toBytes());
        MetadataIndex index = new MetadataIndex();
        index.add(Metadata.of(Map.of("a", 5, "b", 1)));
        index.add(Metadata.of(Map.of("a", 1, "b", 1)));
        assertThat(MetadataIndexTest.matching(filter, List.of(index), 2)).containsExactly(0b10);
    }

    @Test
    void theEmptyFilterIsRecognisedInDisguise() {
        List<Map<String, Object>> disguises = List.of(
                Map.of(),
                Map.of("$and", List.of(Map.of(), Map.of())),
                Map.of("$or", List.of(A_IS_1, Map.of())),
                Map.of("$not", Map.of("$not", Map.of())),
                Map.of("$not", Map.of("a", 1, "b", Map.of("$in", List.of()))),
                onA("$nin", List.of()));
        assertThat(disguises).allMatch(json -> MetadataFilter.parse(json, 32).isTriviallyTrue());
    }

    @Test
    void aFilterThatCanFailIsNotTriviallyTrue() {
        List<Map<String, Object>> real = List.of(
                A_IS_1,
                Map.of("$and", List.of(Map.of(), A_IS_1)),
                Map.of("$not", Map.of()),
                Map.of("$not", Map.of("$or", List.of(A_IS_1, onA("$in", List.of())))),
                onA("$in", List.of()),
                onA("$exists", false));
        assertThat(real).noneMatch(json -> MetadataFilter.parse(json, 32).isTriviallyTrue());
    }

    private static Map<String, Object> onA(String operator, Object operand) {
        return Map.of("a", singletonMap(operator, operand));
    }

    /** Two keys at each level and two operators at the last make the tallest tree for a depth. */
    private static Map<String, Object> nested(int depth) {
        Map<String, Object> json = Map.of("a", Map.of("$ne", 1, "$gt", 0), "b", 1);
        for (int level = 1; level < depth; level++) {
            json = Map.of("$not", json, "b", 1);
        }
        return json;
    }
}
