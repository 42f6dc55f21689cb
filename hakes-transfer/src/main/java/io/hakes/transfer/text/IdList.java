package io.hakes.transfer.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import io.hakes.transfer.array.NpyColumn;
import io.hakes.transfer.array.NpyHeader;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.TextReader;
import io.hakes.transfer.row.JsonValues;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/** A file of ids for rows that have none: a .npy array, a JSON list if it is named ".json", or one id to a line. */
public final class IdList implements Closeable {
    private final Path name;
    private final Closeable file;
    private final Step reader;

    /** Returns the next id, or null after the last. */
    private interface Step {
        @Nullable
        Object next() throws IOException;
    }

    public IdList(Input input, Charset unmarked) throws IOException {
        name = input.name();
        if (new String(input.head(NpyHeader.MAGIC.length()), ISO_8859_1).equals(NpyHeader.MAGIC)) {
            InputStream in = input.open("Reading ids");
            file = in;
            try {
                NpyColumn array = new NpyColumn(in, unmarked);
                reader = () -> array.hasNext() ? requireNonNullElse(array.next(), "") : null;
            } catch (IOException | TransferException e) {
                in.close();
                throw new TransferException(TransferException.of(e).in(name));
            }
        } else {
            BufferedReader text = new BufferedReader(TextReader.open(input, "Reading ids", unmarked));
            file = text;
            JsonParser json = input.extension().equals("json") ? JsonValues.parser(text) : null;
            reader = () -> json == null ? nextLine(text) : nextElement(json);
        }
    }

    /** Returns where an export puts the ids of an array, and where an import looks for them. */
    public static Path beside(Path array) {
        return array.resolveSibling(
                String.valueOf(array.getFileName()).replaceFirst("(?i)\\.npy(\\.gz)?$", "") + ".ids.json");
    }

    /** Returns null after the last. */
    public @Nullable Object next() {
        try {
            return reader.next();
        } catch (JacksonException e) {
            throw new TransferException(JsonValues.explain(e).in(name));
        } catch (IOException | TransferException e) {
            throw new TransferException(TransferException.of(e).in(name));
        }
    }

    private static @Nullable String nextLine(BufferedReader text) throws IOException {
        String line = text.readLine();
        while (line != null && line.isBlank()) {
            line = text.readLine();
        }
        return line == null ? null : line.strip();
    }

    private static @Nullable Object nextElement(JsonParser parser) {
        if (parser.currentToken() == null && parser.nextToken() != JsonToken.START_ARRAY) {
            throw new TransferException("this is not a JSON list");
        }
        return parser.nextToken() == JsonToken.END_ARRAY ? null : requireNonNullElse(JsonValues.read(parser), "");
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
