package io.hakes.index.metadata;

import static java.util.Objects.requireNonNullElse;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the date-times of RFC 3339, such as {@code 2025-03-01T06:00:00.5-05:00}. */
public final class DateTimes {

    /** The RFC allows lower case, a space for the T, a leap second and any number of decimals. */
    private static final Pattern SYNTAX = Pattern.compile("(\\d{4})-(\\d\\d)-(\\d\\d)[Tt ](\\d\\d):(\\d\\d)"
            + ":([0-5]\\d|60)(?:\\.(\\d+))?(?:[Zz]|([+-])([01]\\d|2[0-3]):([0-5]\\d))");

    private static final int SHORTEST = "2025-03-01T11:00:00Z".length();
    private static final int NANO_DIGITS = 9;

    /** An offset is whole minutes, so it leaves the seconds as they are. The decimals have no trailing zeros. */
    private record Utc(LocalDateTime minute, String second, String decimals) {}

    private DateTimes() {}

    /** Returns the instant, or null if the text is not such a date-time. A leap second is the one after it. */
    public static @Nullable Instant parse(String text) {
        if (!(read(text) instanceof Utc(LocalDateTime minute, String second, String decimals))) {
            return null;
        }
        return minute.toInstant(ZoneOffset.UTC)
                .plusSeconds(Long.parseLong(second))
                .plusNanos(Long.parseLong((decimals + "0".repeat(NANO_DIGITS)).substring(0, NANO_DIGITS)));
    }

    /**
     * Returns the one spelling of a date-time's instant, or null for any other text. Such spellings sort as their
     * instants do. They are in UTC and end with the last decimal that is not zero, as {@code 2025-03-01T11:00:00.5}.
     */
    static @Nullable String sortable(String text) {
        if (!(read(text) instanceof Utc(LocalDateTime minute, String second, String decimals))) {
            return null;
        }
        // An offset can lead into the years -1 and 10000. The first starts with a minus, which sorts before the digits,
        // and the second with a plus, for which we need a character that sorts after them.
        return minute.toString().replace('+', '~') + ":" + second + (decimals.isEmpty() ? "" : "." + decimals);
    }

    private static @Nullable Utc read(String text) {
        if (text.length() < SHORTEST || text.charAt(4) != '-' || text.charAt(13) != ':') {
            return null;
        }
        Matcher parts = SYNTAX.matcher(text);
        if (!parts.matches()) {
            return null;
        }
        IntUnaryOperator number = group -> Integer.parseInt(requireNonNullElse(parts.group(group), "0"));
        LocalDateTime local;
        try {
            local = LocalDateTime.of(
                    number.applyAsInt(1),
                    number.applyAsInt(2),
                    number.applyAsInt(3),
                    number.applyAsInt(4),
                    number.applyAsInt(5));
        } catch (DateTimeException _) {
            return null;
        }
        int offset = 60 * number.applyAsInt(9) + number.applyAsInt(10);
        return new Utc(
                local.plusMinutes("-".equals(parts.group(8)) ? offset : -offset),
                parts.group(6),
                withoutTrailingZeros(requireNonNullElse(parts.group(7), "")));
    }

    private static String withoutTrailingZeros(String digits) {
        int end = digits.length();
        while (end > 0 && digits.charAt(end - 1) == '0') {
            end--;
        }
        return digits.substring(0, end);
    }
}
