package io.hakes.transfer.row;

import static java.util.Objects.requireNonNullElse;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Spells dates and times. An instant gets seconds and an offset, as the server needs to compare it as an instant. */
public final class Times {

    /** Beside RFC 3339 this takes PostgreSQL's "+01", strftime's "+0100", BigQuery's " UTC", and no seconds. */
    private static final Pattern INSTANT = Pattern.compile("(?i)(\\d{4}-\\d\\d-\\d\\d)[T ](\\d\\d:\\d\\d)"
            + "(:\\d\\d(?:\\.\\d{1,9})?)? ?(?:Z|UTC|([+-]\\d\\d)(?::?(\\d\\d))?)");

    private static final Pattern RFC_3339 = Pattern.compile("(?i).{10}[T ]\\d\\d:\\d\\d:[\\d.]+(Z|[+-]\\d\\d:\\d\\d)");

    private Times() {}

    /** Returns the text as RFC 3339, unchanged if it is that already, or null if it does not name an instant. */
    public static @Nullable String instant(String text) {
        Matcher parts = INSTANT.matcher(text);
        if (!parts.matches()) {
            return null;
        }
        String full = parts.group(1) + "T" + parts.group(2) + requireNonNullElse(parts.group(3), ":00")
                + (parts.group(4) == null ? "Z" : parts.group(4) + ":" + requireNonNullElse(parts.group(5), "00"));
        try {
            DateTimeFormatter.ISO_OFFSET_DATE_TIME.parse(full);
        } catch (DateTimeException _) {
            return null;
        }
        return RFC_3339.matcher(text).matches() ? text : full;
    }

    /** Spells a count from 1970. One without a time zone names no instant, so it gets no offset. */
    public static String timestamp(long count, ChronoUnit unit, boolean zoned) {
        String utc = Instant.EPOCH.plus(count, unit).toString();
        return zoned ? utc : utc.replace("Z", "");
    }

    public static String date(long epochDay) {
        return LocalDate.ofEpochDay(epochDay).toString();
    }

    public static String timeOfDay(long count, ChronoUnit unit) {
        return DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.MIDNIGHT.plus(count, unit));
    }
}
