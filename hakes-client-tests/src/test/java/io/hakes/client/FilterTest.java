package io.hakes.client;

import static io.hakes.client.Filter.not;
import static io.hakes.client.Filter.where;
import static io.hakes.client.Filter.whereId;
import static io.hakes.client.harness.Shared.newCollection;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class FilterTest {
    private static final HakesCollection COLLECTION = newCollection(1, Metric.L2);

    @BeforeAll
    static void write() {
        COLLECTION.upsert(
                Point.of("a", 0).with("n", 1).with("s", "x"),
                Point.of("b", 0).with("n", 2).with("s", "y"),
                Point.of("c", 0).with("n", 3).with("s", "y"),
                Point.of("d", 0).with("a \"key\".", "$ne"));
    }

    static Stream<Arguments> filters() {
        Filter.Key n = where("n");
        Filter y = where("s").eq("y");
        return Stream.of(
                arguments(n.eq(2), "b"),
                arguments(n.ne(2), "acd"),
                arguments(n.gt(2), "c"),
                arguments(n.gte(2), "bc"),
                arguments(n.lt(2), "a"),
                arguments(n.lte(2), "ab"),
                arguments(n.in(1, 3), "ac"),
                arguments(n.in(List.of()), ""),
                arguments(n.notIn(1, 3), "bd"),
                arguments(n.notIn(Set.of(1)), "bcd"),
                arguments(n.exists(), "abc"),
                arguments(n.absent(), "d"),
                arguments(where("s").startsWith("y"), "bc"),
                arguments(where("a \"key\".").startsWith("$n"), "d"),
                arguments(whereId().eq("b"), "b"),
                arguments(whereId().ne("b"), "acd"),
                arguments(whereId().in("a", "c", "absent"), "ac"),
                arguments(whereId().notIn("a", "c").and(y), "b"),
                arguments(whereId().startsWith("d").or(n.eq(1)), "ad"),
                arguments(not(y), "ad"),
                arguments(n.eq(1).or(n.eq(2)).and(y), "b"),
                arguments(n.eq(1).or(n.eq(2).and(y)), "ab"),
                arguments(where("a \"key\".").eq("$ne"), "d"));
    }

    @ParameterizedTest
    @MethodSource("filters")
    void matchesWhatItSays(Filter filter, String ids) {
        assertThat(COLLECTION.scroll(Scroll.matching(filter)).map(Point::id).collect(joining()))
                .isEqualTo(ids);
    }

    @Test
    void aLongChainStaysWithinTheDepthLimit() {
        Filter chain = IntStream.range(3, 200)
                .mapToObj(where("n")::eq)
                .reduce(Filter::or)
                .orElseThrow();
        assertThat(COLLECTION.count(chain)).isOne();
    }

    @Test
    void anOperatorAsAKeyAndNullAsAValueAreRefused() {
        assertThatIllegalArgumentException().isThrownBy(() -> where("$not")).withMessageContaining("$not");
        assertThatNullPointerException()
                .isThrownBy(() -> where("tenant").eq(null))
                .withMessageContaining("'tenant'");
    }
}
