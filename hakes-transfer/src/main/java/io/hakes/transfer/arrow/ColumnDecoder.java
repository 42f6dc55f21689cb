package io.hakes.transfer.arrow;

import static io.hakes.transfer.error.TransferException.quote;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.hakes.index.file.Decoder;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.row.Row;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.arrow.flatbuf.DictionaryEncoding;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.FieldNode;
import org.apache.arrow.flatbuf.FixedSizeList;
import org.apache.arrow.flatbuf.Type;
import org.jspecify.annotations.Nullable;

/** Makes columns of one batch's buffers, by the layouts of Arrow's columnar format. Fields must come in their order. */
record ColumnDecoder(BatchBuffers buffers, Map<Long, ArrowColumn> dictionaries) {
    private static final int VIEW_BYTES = 16;

    /** A view holds a string of up to this many bytes itself, and else says where it is. */
    private static final int INLINE_BYTES = 12;

    ArrowColumn column(Field field) {
        DictionaryEncoding encoding = field.dictionary();
        if (encoding == null) {
            return values(field);
        }
        FieldNode node = buffers.nextNode();
        Supplier<MemorySegment> validity = buffers.next();
        ArrowColumn indexes = ArrowScalars.integers(encoding.indexType(), buffers.next());
        ArrowColumn dictionary = dictionaries.get(encoding.id());
        return withNulls(
                node,
                validity,
                i -> requireNonNull(dictionary).at(((Number) requireNonNull(indexes.at(i))).longValue()));
    }

    /** Reads the field's values themselves, which for an encoded field are its dictionary. */
    ArrowColumn values(Field field) {
        FieldNode node = buffers.nextNode();
        byte type = field.typeType();
        if (type == Type.Null) {
            return withNulls(node, () -> MemorySegment.NULL, _ -> null);
        }
        if (type == Type.Union || type == Type.RunEndEncoded || type == Type.ListView || type == Type.LargeListView) {
            throw new TransferException(quote(field.name()) + " has Arrow's type " + Type.name(type)
                    + ", which cannot be read; write the table without that column");
        }
        Supplier<MemorySegment> validity = buffers.next();
        return withNulls(
                node,
                validity,
                switch (type) {
                    case Type.Utf8, Type.Binary -> strings(offsets(Integer.BYTES));
                    case Type.LargeUtf8, Type.LargeBinary -> strings(offsets(Long.BYTES));
                    case Type.Utf8View, Type.BinaryView -> stringViews();
                    case Type.List -> lists(offsets(Integer.BYTES), field);
                    case Type.LargeList -> lists(offsets(Long.BYTES), field);
                    case Type.FixedSizeList -> {
                        int size = ((FixedSizeList) field.type(new FixedSizeList())).listSize();
                        yield lists(i -> i * size, field);
                    }
                    case Type.Map -> maps(lists(offsets(Integer.BYTES), field));
                    case Type.Struct_ -> structs(field);
                    default -> ArrowScalars.of(field, buffers.next());
                });
    }

    private static ArrowColumn withNulls(FieldNode node, Supplier<MemorySegment> validity, ArrowColumn values) {
        long length = node.length();
        long nulls = node.nullCount();
        return new ArrowColumn() {
            @Override
            public @Nullable Object at(long index) {
                Objects.checkIndex(index, length);
                return nulls == 0 || (nulls < length && ArrowScalars.bit(validity.get(), index))
                        ? values.at(index)
                        : null;
            }

            @Override
            public Object range(long from, long to) {
                Objects.checkFromToIndex(from, to, length);
                return nulls == 0 ? values.range(from, to) : ArrowColumn.super.range(from, to);
            }
        };
    }

    private LongUnaryOperator offsets(int width) {
        Supplier<MemorySegment> offsets = buffers.next();
        return i -> ArrowScalars.signed(offsets.get(), i, width);
    }

    private ArrowColumn strings(LongUnaryOperator offsets) {
        Supplier<MemorySegment> data = buffers.next();
        return i -> text(data.get(), offsets.applyAsLong(i), offsets.applyAsLong(i + 1) - offsets.applyAsLong(i));
    }

    /** A view is four integers: the length, the first bytes, the number of a buffer, and the offset in it. */
    private ArrowColumn stringViews() {
        Supplier<MemorySegment> views = buffers.next();
        List<Supplier<MemorySegment>> data = Stream.generate(buffers::next)
                .limit(buffers.nextViewBufferCount())
                .toList();
        return i -> {
            MemorySegment view = views.get().asSlice(i * VIEW_BYTES, VIEW_BYTES);
            int length = view.getAtIndex(Decoder.INT, 0);
            return length <= INLINE_BYTES
                    ? text(view, Integer.BYTES, length)
                    : text(data.get(view.getAtIndex(Decoder.INT, 2)).get(), view.getAtIndex(Decoder.INT, 3), length);
        };
    }

    private ArrowColumn lists(LongUnaryOperator offsets, Field field) {
        ArrowColumn elements = column(field.children(0));
        return i -> elements.range(offsets.applyAsLong(i), offsets.applyAsLong(i + 1));
    }

    /** A map is a list of structs, each of a key and a value. */
    private static ArrowColumn maps(ArrowColumn lists) {
        return i -> {
            Map<String, @Nullable Object> object = new LinkedHashMap<>();
            for (Object entry : (List<?>) requireNonNull(lists.at(i))) {
                Iterator<?> members =
                        ((Map<?, ?>) requireNonNull(entry)).values().iterator();
                object.put(String.valueOf(members.next()), members.next());
            }
            return object;
        };
    }

    private ArrowColumn structs(Field field) {
        Map<String, ArrowColumn> members = new LinkedHashMap<>();
        for (int i = 0; i < field.childrenLength(); i++) {
            members.put(requireNonNullElse(field.children(i).name(), ""), column(field.children(i)));
        }
        return i -> {
            Map<String, @Nullable Object> object = new LinkedHashMap<>();
            members.forEach((name, member) -> object.put(name, member.at(i)));
            return object;
        };
    }

    private static Object text(MemorySegment data, long offset, long length) {
        return Row.text(ByteBuffer.wrap(data.asSlice(offset, length).toArray(ValueLayout.JAVA_BYTE)), UTF_8);
    }
}
