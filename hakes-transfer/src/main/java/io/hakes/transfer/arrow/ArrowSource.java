package io.hakes.transfer.arrow;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.Choices;
import io.hakes.transfer.row.RangeIndex;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.RowSource;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.arrow.flatbuf.DictionaryBatch;
import org.apache.arrow.flatbuf.Endianness;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.arrow.flatbuf.Schema;
import org.jspecify.annotations.Nullable;

/** The rows of an Arrow file or stream, one record batch at a time. For the thread that opens it. */
public final class ArrowSource implements RowSource {
    /** Holds the mapped file and the dictionaries. */
    private final Arena fileArena = Arena.ofConfined();

    private final Reporter reporter;
    private final Choices choices;
    private final Iterator<ArrowMessages.Frame> frames;
    private final List<Field> fields = new ArrayList<>();
    private final List<String> names = new ArrayList<>();
    private final Map<Long, Field> encodedFields = new HashMap<>();
    private final Map<Long, ArrowColumn> dictionaries = new HashMap<>();
    private final Map<Long, Long> dictionarySizes = new HashMap<>();
    private final List<ArrowColumn> columns = new ArrayList<>();
    private final @Nullable RangeIndex index;
    private final long rows;
    private Arena batchArena = Arena.ofConfined();
    private long batchStart;
    private long batchEnd;
    private long row = -1;

    public ArrowSource(Input input, Choices choices) throws IOException {
        reporter = input.reporter();
        this.choices = choices;
        try (FileChannel channel = FileChannel.open(input.seekable())) {
            ArrowMessages messages =
                    ArrowMessages.of(channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), fileArena));
            Schema schema = messages.schema();
            if (schema.endianness() != Endianness.Little) {
                throw new TransferException("the file is big-endian, which cannot be read; save it as Parquet");
            }
            for (int i = 0; i < schema.fieldsLength(); i++) {
                fields.add(schema.fields(i));
                findEncodedFields(fields.getLast());
            }
            List<String> all = fields.stream().map(ArrowSource::name).toList();
            all.stream().filter(name -> !choices.skips(name)).forEach(names::add);
            frames = messages.frames().iterator();
            rows = messages.frames().stream()
                    .filter(frame -> frame.header().headerType() == MessageHeader.RecordBatch)
                    .mapToLong(frame -> ((RecordBatch) frame.header().header(new RecordBatch())).length())
                    .sum();
            index = RangeIndex.of(pandasMetadata(schema), all, rows, reporter);
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    @Override
    public @Nullable Row next() {
        row++;
        while (row >= batchEnd) {
            if (!frames.hasNext()) {
                return null;
            }
            ArrowMessages.Frame frame = frames.next();
            if (frame.header().headerType() == MessageHeader.DictionaryBatch) {
                addDictionary(frame);
            } else {
                startBatch(frame);
            }
        }
        reporter.progress(Input.IMPORTING, row, rows);
        List<@Nullable Object> values = new ArrayList<>(columns.size());
        columns.forEach(column -> values.add(column.at(row - batchStart)));
        Row read = new Row(names, values);
        return index == null ? read : read.withFirst(index.name(), index.at(row));
    }

    @Override
    public String place() {
        return "row " + row;
    }

    @Override
    public void close() {
        batchArena.close();
        fileArena.close();
    }

    private void startBatch(ArrowMessages.Frame frame) {
        batchArena.close();
        batchArena = Arena.ofConfined();
        RecordBatch batch = (RecordBatch) frame.header().header(new RecordBatch());
        ColumnDecoder decoder = new ColumnDecoder(new BatchBuffers(batch, frame.body(), batchArena), dictionaries);
        columns.clear();
        for (Field field : fields) {
            // Even a skipped field is decoded, to step over its buffers.
            ArrowColumn column = decoder.column(field);
            if (!choices.skips(name(field))) {
                columns.add(column);
            }
        }
        batchStart = row;
        batchEnd = row + batch.length();
    }

    /** A stream may replace a dictionary, or add to its end. */
    private void addDictionary(ArrowMessages.Frame frame) {
        DictionaryBatch batch = (DictionaryBatch) frame.header().header(new DictionaryBatch());
        ArrowColumn values = new ColumnDecoder(new BatchBuffers(batch.data(), frame.body(), fileArena), dictionaries)
                .values(requireNonNull(encodedFields.get(batch.id())));
        ArrowColumn earlier = batch.isDelta() ? dictionaries.get(batch.id()) : null;
        long kept = earlier == null ? 0 : dictionarySizes.getOrDefault(batch.id(), 0L);
        dictionaries.put(batch.id(), i -> earlier != null && i < kept ? earlier.at(i) : values.at(i - kept));
        dictionarySizes.put(batch.id(), kept + batch.data().length());
    }

    private void findEncodedFields(Field field) {
        if (field.dictionary() != null) {
            encodedFields.put(field.dictionary().id(), field);
        }
        for (int i = 0; i < field.childrenLength(); i++) {
            findEncodedFields(field.children(i));
        }
    }

    private static String name(Field field) {
        return requireNonNullElse(field.name(), "");
    }

    private static @Nullable String pandasMetadata(Schema schema) {
        for (int i = 0; i < schema.customMetadataLength(); i++) {
            if (RangeIndex.KEY.equals(schema.customMetadata(i).key())) {
                return schema.customMetadata(i).value();
            }
        }
        return null;
    }
}
