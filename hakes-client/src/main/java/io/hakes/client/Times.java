package io.hakes.client;

import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Calendar;
import java.util.Date;
import java.util.Locale;
import java.util.function.Function;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.module.SimpleModule;

/**
 * Writes every Java type that names an instant as an RFC 3339 date-time, the only form that the server compares as an
 * instant. Any other form would be compared as text, and a delete by date would then remove the wrong points.
 *
 * <p>{@code $eq} compares text, so each type must also keep the spelling with which earlier releases stored it.
 */
@SuppressWarnings("JavaUtilDate") // Applications still have these types.
final class Times {

    private static final DateTimeFormatter WITH_MILLISECONDS =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSX", Locale.ROOT);

    private Times() {}

    static SimpleModule module() {
        return new SimpleModule("hakes-times")
                .addSerializer(Instant.class, asText(Times::format))
                .addSerializer(FileTime.class, asText(time -> format(time.toInstant())))
                .addSerializer(OffsetDateTime.class, asText(Times::formatWithOffset))
                .addSerializer(ZonedDateTime.class, asText(time -> formatWithOffset(time.toOffsetDateTime())))
                .addSerializer(Date.class, asText(Times::formatDate))
                .addSerializer(Calendar.class, asText(time -> formatMilliseconds(time.getTimeInMillis())));
    }

    private static String format(Instant time) {
        return checkYear(time.toString());
    }

    /** RFC 3339 has no seconds in an offset, but a zone has them for the years when it kept local mean time. */
    private static String formatWithOffset(OffsetDateTime time) {
        return time.getOffset().getTotalSeconds() % 60 == 0
                ? checkYear(DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time))
                : format(time.toInstant());
    }

    /** A {@code java.sql.Time} is a time of day. It is recognised by name, since that module may be absent. */
    private static String formatDate(Date date) {
        return date.getClass().getName().equals("java.sql.Time") ? date.toString() : formatMilliseconds(date.getTime());
    }

    private static String formatMilliseconds(long sinceEpoch) {
        return checkYear(
                WITH_MILLISECONDS.format(Instant.ofEpochMilli(sinceEpoch).atOffset(ZoneOffset.UTC)));
    }

    /** Java puts a sign before a year that does not fit in four digits. */
    private static String checkYear(String time) {
        if (time.startsWith("+") || time.startsWith("-")) {
            throw new IllegalArgumentException(time + " is outside the years 0 to 9999 of RFC 3339");
        }
        return time;
    }

    private static <T> ValueSerializer<T> asText(Function<T, String> format) {
        return new ValueSerializer<>() {
            @Override
            public void serialize(T time, JsonGenerator generator, SerializationContext context) {
                generator.writeString(format.apply(time));
            }
        };
    }
}
