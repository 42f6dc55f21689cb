package io.hakes.transfer.text;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How PostgreSQL's COPY spells values in its text format. */
final class PostgresText {
    /** Stands for a missing value among the cells. No text in PostgreSQL can hold this character. */
    static final String NULL = "\0";

    static final String WRITTEN_NULL = "\\N";
    static final String END_OF_DATA = "\\.";

    /** The only escapes that COPY writes, but for that of a separator, and the characters that they stand for. */
    static final String ESCAPES = "bfnrtv\\";

    private static final String ESCAPED = "\b\f\n\r\t\013\\";
    private static final Pattern ELEMENT =
            Pattern.compile("(?s)\\G(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^\"{},\\s\\\\]++))(?:,(?!$)|$)");

    private PostgresText() {}

    static String unescape(String cell) {
        if (cell.indexOf('\\') < 0 || cell.equals(WRITTEN_NULL)) {
            return cell.equals(WRITTEN_NULL) ? NULL : cell;
        }
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < cell.length(); i++) {
            char c = cell.charAt(i);
            if (c == '\\' && i + 1 < cell.length()) {
                int escape = ESCAPES.indexOf(cell.charAt(++i));
                c = escape < 0 ? cell.charAt(i) : ESCAPED.charAt(escape);
            }
            text.append(c);
        }
        return text.toString();
    }

    /** Returns the elements of a flat array, such as {@code {a,"b c",NULL}}, or null for any other text. */
    static @Nullable List<@Nullable String> array(String cell) {
        if (!cell.startsWith("{") || !cell.endsWith("}")) {
            return null;
        }
        String inner = cell.substring(1, cell.length() - 1);
        List<@Nullable String> elements = new ArrayList<>();
        Matcher element = ELEMENT.matcher(inner);
        int end = 0;
        while (end < inner.length() && element.find()) {
            String bare = element.group(2);
            elements.add(
                    element.group(1) instanceof String quoted
                            ? quoted.replaceAll("(?s)\\\\(.)", "$1")
                            : "NULL".equals(bare) ? null : bare);
            end = element.end();
        }
        return end == inner.length() ? elements : null;
    }
}
