package io.hakes.transfer.text;

import static io.hakes.transfer.error.TransferException.quote;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.TextReader;
import io.hakes.transfer.row.Choices;
import io.hakes.transfer.row.JsonValues;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.RowSource;
import java.io.IOException;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/** JSON objects, one after another or in one list. A bare list of numbers is a row that has only a vector. */
public final class JsonSource implements RowSource {
    private final JsonParser parser;
    private final boolean listed;
    private final Choices choices;
    private final Queue<Row> pending = new ArrayDeque<>();
    private boolean inList;
    private long line = 1;

    /** {@code start} is the first of the text, which tells a list of rows from a row that is a list. */
    private JsonSource(Reader text, String start, Choices choices) {
        this.choices = choices;
        parser = JsonValues.parser(text);
        listed = start.replaceAll("(?m)^\\s*//.*", "").matches("(?s)\\s*\\[\\s*[\\[\\]{].*");
    }

    /** Opens JSON in any of its layouts. */
    public static RowSource open(Input input, Charset unmarked, String start, Choices choices) throws IOException {
        JsonLayout layout = JsonLayout.of(TextReader.open(input, "Checking", unmarked), choices);
        return layout.kind() == JsonLayout.Kind.ROWS
                ? new JsonSource(TextReader.open(input, Input.IMPORTING, unmarked), start, choices)
                : new JsonTableSource(input, unmarked, layout, choices);
    }

    @Override
    public @Nullable Row next() {
        if (pending.isEmpty() && read() instanceof Row row) {
            pending.addAll(OpenAiBatch.rows(MongoValues.unwrap(row), choices));
        }
        return pending.poll();
    }

    private @Nullable Row read() {
        boolean begun = false;
        try {
            JsonToken token = parser.nextToken();
            while (listed && token == (inList ? JsonToken.END_ARRAY : JsonToken.START_ARRAY)) {
                inList = !inList;
                token = parser.nextToken();
            }
            if (token == null) {
                return null;
            }
            line = parser.currentTokenLocation().getLineNr();
            begun = true;
            return row(token);
        } catch (JacksonException e) {
            // A row that is cut short shows only on the next line, so a row's fault is put at its start.
            line = begun ? line : parser.currentLocation().getLineNr();
            throw JsonValues.explain(e);
        }
    }

    private Row row(JsonToken token) {
        if (token == JsonToken.START_OBJECT) {
            return Row.of(JsonValues.readObject(parser));
        }
        if (token == JsonToken.START_ARRAY) {
            return new Row(List.of("vector"), Collections.singletonList(JsonValues.read(parser)));
        }
        throw new TransferException("a row must be a JSON object, not " + quote(parser.getString()));
    }

    @Override
    public String place() {
        return "line " + line;
    }

    @Override
    public boolean isSparse() {
        return true;
    }

    @Override
    public void close() {
        parser.close();
    }
}
