package io.hakes.transfer.row;

import static io.hakes.transfer.error.TransferException.quote;

import io.hakes.transfer.error.TransferException;
import java.io.InputStream;
import java.io.Reader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.exc.JacksonIOException;
import tools.jackson.core.exc.StreamReadException;
import tools.jackson.core.exc.UnexpectedEndOfInputException;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.json.JsonMapper;

/** Reads JSON into the values of a {@link Row}. It also takes Python's NaN, and what people type by hand. */
public final class JsonValues {
    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(
                    JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
                    JsonReadFeature.ALLOW_SINGLE_QUOTES,
                    JsonReadFeature.ALLOW_TRAILING_COMMA,
                    JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .build();

    private JsonValues() {}

    public static JsonParser parser(Reader text) {
        return JSON.createParser(text);
    }

    public static JsonParser parser(InputStream utf8) {
        return JSON.createParser(utf8);
    }

    /** Returns the list or object that a cell holds, or null if it holds anything else. */
    public static @Nullable Object parse(String cell) {
        if (!cell.startsWith("[") && !cell.startsWith("{")) {
            return null;
        }
        try (JsonParser parser = JSON.createParser(cell)) {
            parser.nextToken();
            Object value = read(parser);
            return parser.nextToken() == null ? value : null;
        } catch (JacksonException _) {
            return null;
        }
    }

    /** Returns the object that a value is, or holds as JSON text, and otherwise null. */
    static @Nullable Map<?, ?> asObject(@Nullable Object value) {
        return (value instanceof String text ? parse(text) : value) instanceof Map<?, ?> object ? object : null;
    }

    /** Reads the value that starts at the parser's token. */
    public static @Nullable Object read(JsonParser parser) {
        return switch (parser.currentToken()) {
            case START_OBJECT -> readObject(parser);
            case START_ARRAY -> {
                List<@Nullable Object> list = new ArrayList<>();
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    list.add(read(parser));
                }
                yield list;
            }
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> new Row.Numeral(parser.getString());
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            case VALUE_STRING -> parser.getString();
            default -> null;
        };
    }

    public static Map<String, @Nullable Object> readObject(JsonParser parser) {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        for (String name; (name = parser.nextName()) != null; ) {
            // Checked here and not by the parser, which would remember every key of an object that is a whole table.
            if (object.containsKey(name)) {
                throw new StreamReadException(parser, "Duplicate key " + quote(name));
            }
            parser.nextToken();
            object.put(name, read(parser));
        }
        return object;
    }

    /** Jackson's messages go on to name its own classes and features. */
    public static TransferException explain(JacksonException error) {
        return switch (error) {
            case JacksonIOException _ -> TransferException.of(error);
            case UnexpectedEndOfInputException _ -> new TransferException("the file ends in the middle of a value");
            default ->
                new TransferException("this is not valid JSON: "
                        + error.getOriginalMessage()
                                .replaceFirst("(?s)(:? enable `| \\(start marker| \\(for |, from `).*", ""));
        };
    }
}
