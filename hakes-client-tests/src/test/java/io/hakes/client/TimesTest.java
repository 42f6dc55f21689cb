package io.hakes.client;

import static io.hakes.client.Filter.where;
import static io.hakes.client.harness.Shared.newCollection;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.nio.file.attribute.FileTime;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

@SuppressWarnings("JavaUtilDate")
class TimesTest {
    private static final Instant TEN = Instant.parse("2024-05-01T10:00:00Z");
    private static final ZoneId PARIS = ZoneId.of("Europe/Paris");

    private final HakesCollection collection = newCollection(1, Metric.L2);

    /** All but the last three are also what the first release wrote, so that its data is still found by equality. */
    static Stream<Arguments> spellings() {
        Instant old = Instant.parse("1500-01-01T00:00:00Z");
        return Stream.of(
                arguments(TEN, TEN, "2024-05-01T10:00:00Z"),
                arguments(TEN.plusMillis(500), TEN.plusMillis(500), "2024-05-01T10:00:00.500Z"),
                arguments(TEN.atOffset(ZoneOffset.ofHours(-5)), TEN, "2024-05-01T05:00:00-05:00"),
                arguments(TEN.plusMillis(500).atOffset(ZoneOffset.UTC), TEN.plusMillis(500), "2024-05-01T10:00:00.5Z"),
                arguments(TEN.atZone(PARIS), TEN, "2024-05-01T12:00:00+02:00"),
                arguments(Date.from(TEN), TEN, "2024-05-01T10:00:00.000Z"),
                arguments(new java.sql.Date(TEN.toEpochMilli()), TEN, "2024-05-01T10:00:00.000Z"),
                arguments(Timestamp.from(TEN.plusNanos(1_500_000)), TEN.plusMillis(1), "2024-05-01T10:00:00.001Z"),
                arguments(GregorianCalendar.from(TEN.atZone(PARIS)), TEN, "2024-05-01T10:00:00.000Z"),
                arguments(FileTime.from(TEN), TEN, "2024-05-01T10:00:00Z"),
                arguments(old.atZone(PARIS), old, "1500-01-01T00:00:00Z"),
                arguments(Date.from(old), old, "1500-01-01T00:00:00.000Z"));
    }

    @ParameterizedTest
    @MethodSource("spellings")
    void everyTypeIsWrittenAsRfc3339AndComparedAsAnInstant(Object time, Instant instant, String text) {
        collection.upsert(Point.of("a", 0).with("at", time).with("log", List.of(Map.of("at", time))));

        assertThat(collection.get(List.of("a")).getFirst().metadata())
                .isEqualTo(Map.of("at", text, "log", List.of(Map.of("at", text))));
        OffsetDateTime elsewhere = instant.atOffset(ZoneOffset.ofHours(9));
        for (Filter.Key key : List.of(where("at"), where("log.at"))) {
            assertThat(collection.count(key.eq(time).and(key.in(time)))).isOne();
            assertThat(collection.count(key.gte(elsewhere).and(key.lte(elsewhere))))
                    .isOne();
            assertThat(collection.count(key.lt(elsewhere).or(key.gt(elsewhere))))
                    .isZero();
        }
    }

    @Test
    void aDeleteByDateKeepsLaterPointsWhateverTheirSpelling() {
        collection.upsert(
                Point.of("fraction", 0).with("at", TEN.plusMillis(500)),
                Point.of("offset", 0).with("at", TEN.plusSeconds(3600).atOffset(ZoneOffset.ofHours(-5))),
                Point.of("same", 0).with("at", Date.from(TEN)),
                Point.of("earlier", 0).with("at", TEN.minusSeconds(1).atZone(PARIS)));
        collection.delete(where("at").lt(TEN));
        assertThat(collection.scroll(Scroll.all().orderBy("at")))
                .extracting(Point::id)
                .containsExactly("same", "fraction", "offset");
    }

    @Test
    void aYearThatWouldBeComparedAsTextIsRefused() {
        collection.upsert(Point.of("a", 0).with("at", TEN));
        for (Object time : List.of(Instant.MAX, Instant.MIN, OffsetDateTime.MAX, new Date(Long.MAX_VALUE))) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> collection.upsert(Point.of("b", 0).with("until", time)))
                    .withMessageContainingAll("point 'b'", "'until'", "years 0 to 9999");
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> collection.delete(where("at").gt(time)))
                    .withMessageContaining("years 0 to 9999");
        }
        assertThat(collection.count()).isOne();
    }

    @Test
    void whatIsNotAnInstantIsNotMadeOne() {
        collection.upsert(Point.of("a", 0)
                .with("day", LocalDate.of(2024, 5, 1))
                .with("local", LocalDateTime.of(2024, 5, 1, 10, 0))
                .with("clock", Time.valueOf("10:00:00")));
        assertThat(collection.get(List.of("a")).getFirst().metadata())
                .isEqualTo(Map.of("day", "2024-05-01", "local", "2024-05-01T10:00:00", "clock", "10:00:00"));
    }
}
