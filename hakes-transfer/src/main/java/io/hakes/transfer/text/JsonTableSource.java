package io.hakes.transfer.text;

import static io.hakes.transfer.error.TransferException.quote;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.file.TextReader;
import io.hakes.transfer.row.Choices;
import io.hakes.transfer.row.JsonValues;
import io.hakes.transfer.row.Layout;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.RowSource;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/**
 * A table that is one JSON object; see {@link JsonLayout}. So that memory does not grow with the rows, the text is
 * copied to a file of UTF-8, where each column has a parser of its own that starts at the column's offset.
 */
final class JsonTableSource implements RowSource {
    /** The name that pandas gives an index in Parquet. Such a column is the id if there is no other. */
    private static final String INDEX = "__index_level_0__";

    /** Chroma's list of the columns that were asked for. */
    private static final String INCLUDED = "included";

    private final FileChannel file;
    private final Reporter reporter;
    private final Choices choices;
    private final JsonLayout layout;
    private final List<String> names = new ArrayList<>();
    private final List<Cursor> cursors = new ArrayList<>();
    private long row = -1;

    /** A field of the object. {@code size} is the number of its elements or fields, or -1 for a plain value. */
    private record Extent(long offset, long size) {}

    /** An element of a list, which has no key, or a field of an object. */
    private record Entry(@Nullable String key, @Nullable Object value) {}

    JsonTableSource(Input input, Charset unmarked, JsonLayout layout, Choices choices) throws IOException {
        this.layout = layout;
        this.choices = choices;
        reporter = input.reporter();
        Path copy = input.temporaryFile();
        try (Reader text = TextReader.open(input, "Copying", unmarked);
                Writer out = Files.newBufferedWriter(copy)) {
            text.transferTo(out);
        }
        file = FileChannel.open(copy);
        try {
            switch (layout.kind()) {
                case COLUMNS -> openColumns(extents());
                case SPLIT -> openSplit(extents());
                case WRAPPED -> {
                    reporter.note("Reading the rows of " + quote(layout.field()) + ", and nothing beside them.");
                    cursors.add(new Cursor(requireNonNull(extents().get(layout.field())).offset));
                }
                default -> cursors.add(new Cursor(0));
            }
        } catch (RuntimeException e) {
            file.close();
            throw e;
        }
    }

    @Override
    public @Nullable Row next() throws IOException {
        row++;
        try {
            Cursor leader = cursors.getFirst();
            Entry entry = leader.next();
            if (entry == null) {
                return null;
            }
            reporter.progress(Input.IMPORTING + " (KiB)", leader.position >> 10, file.size() >> 10);
            return switch (layout.kind()) {
                case COLUMNS -> fromColumns(entry);
                case SPLIT -> fromSplit(entry);
                default -> withIndex(entry.key, fields(entry.value));
            };
        } catch (JacksonException e) {
            throw JsonValues.explain(e);
        }
    }

    @Override
    public String place() {
        return "row " + row;
    }

    @Override
    public boolean isSparse() {
        return layout.kind() == JsonLayout.Kind.BY_ID || layout.kind() == JsonLayout.Kind.WRAPPED;
    }

    @Override
    public void close() throws IOException {
        file.close();
    }

    private Map<String, Extent> extents() {
        Map<String, Extent> extents = new LinkedHashMap<>();
        JsonParser parser = new Cursor(0).parser;
        for (String name; (name = parser.nextName()) != null; ) {
            boolean nested = parser.nextToken().isStructStart();
            long offset = parser.currentTokenLocation().getByteOffset();
            long size = nested ? 0 : -1;
            while (nested && !parser.nextToken().isStructEnd()) {
                size += parser.currentToken() == JsonToken.PROPERTY_NAME ? 0 : 1;
                parser.skipChildren();
            }
            if (!parser.hasToken(JsonToken.VALUE_NULL) && extents.put(name, new Extent(offset, size)) != null) {
                throw new TransferException("two columns are named " + quote(name));
            }
        }
        return extents;
    }

    private void openColumns(Map<String, Extent> extents) {
        long rows = requireNonNull(extents.get(layout.field())).size;
        extents.forEach((name, extent) -> {
            if (choices.skips(name) || (name.equals(INCLUDED) && extents.containsKey("ids"))) {
                return;
            }
            if (extent.size < 0) {
                reporter.note(quote(name) + " is left out, as it is not a column.");
            } else {
                requireSize(name, extent, layout.field(), rows);
                names.add(name);
                cursors.add(new Cursor(extent.offset));
            }
        });
    }

    private void openSplit(Map<String, Extent> extents) {
        Cursor columns = new Cursor(requireNonNull(extents.get("columns")).offset);
        for (Entry name; (name = columns.next()) != null; ) {
            names.add(String.valueOf(name.value));
        }
        Extent data = requireNonNull(extents.get("data"));
        cursors.add(new Cursor(data.offset));
        if (extents.get("index") instanceof Extent index) {
            requireSize("index", index, "data", data.size);
            cursors.add(new Cursor(index.offset));
        }
    }

    private static void requireSize(String name, Extent extent, String leader, long rows) {
        if (extent.size != rows) {
            throw new TransferException(quote(name) + " has " + Reporter.count(extent.size, "value") + ", and "
                    + quote(leader) + " has " + rows);
        }
    }

    private Row fromColumns(Entry first) {
        List<@Nullable Object> values = new ArrayList<>(names.size());
        values.add(first.value);
        for (int i = 1; i < names.size(); i++) {
            Entry entry = requireNonNull(cursors.get(i).next());
            if (!Objects.equals(entry.key, first.key)) {
                throw new TransferException(quote(names.get(i)) + " and " + quote(names.getFirst())
                        + " do not list the same rows in the same order");
            }
            values.add(entry.value);
        }
        return withIndex(first.key, new Row(names, values));
    }

    private Row fromSplit(Entry data) {
        if (!(data.value instanceof List<?> values) || values.size() != names.size()) {
            throw new TransferException("the row is not a list of " + Reporter.count(names.size(), "value"));
        }
        String index = cursors.size() > 1
                ? String.valueOf(requireNonNull(cursors.getLast().next()).value)
                : null;
        return withIndex(index, new Row(names, new ArrayList<>(values)));
    }

    private Row fields(@Nullable Object value) {
        if (value instanceof Map<?, ?> object) {
            return new Row(object.keySet().stream().map(String::valueOf).toList(), new ArrayList<>(object.values()));
        }
        return new Row(List.of(requireNonNullElse(choices.vector(), "vector")), Collections.singletonList(value));
    }

    /** A key is the id, unless a column is. Beside such a column it is kept only if it is a label and no number. */
    private Row withIndex(@Nullable String key, Row fields) {
        if (key == null) {
            return fields;
        }
        if (choices.id() == null && fields.names().stream().noneMatch(name -> Layout.isId(name, choices))) {
            return fields.withFirst("id", key);
        }
        return new Row.Numeral(key).isInteger() ? fields : fields.withFirst(INDEX, key);
    }

    /** Steps through the list or the object that starts at an offset. It holds nothing that needs closing. */
    private final class Cursor {
        private final JsonParser parser;
        private long position;

        Cursor(long offset) {
            position = offset;
            parser = JsonValues.parser(new InputStream() {
                @Override
                public int read() throws IOException {
                    byte[] one = new byte[1];
                    return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
                }

                @Override
                public int read(byte[] target, int from, int length) throws IOException {
                    int count = file.read(ByteBuffer.wrap(target, from, length), position);
                    position += Math.max(0, count);
                    return count;
                }
            });
            parser.nextToken();
        }

        @Nullable
        Entry next() {
            if (parser.nextToken().isStructEnd()) {
                return null;
            }
            String key = parser.hasToken(JsonToken.PROPERTY_NAME) ? parser.currentName() : null;
            if (key != null) {
                parser.nextToken();
            }
            return new Entry(key, JsonValues.read(parser));
        }
    }
}
