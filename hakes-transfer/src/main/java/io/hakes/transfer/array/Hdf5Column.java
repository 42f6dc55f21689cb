package io.hakes.transfer.array;

import static io.hakes.transfer.error.TransferException.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.row.Row;
import io.jhdf.GlobalHeap;
import io.jhdf.Utils;
import io.jhdf.api.Dataset;
import io.jhdf.dataset.CompactDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.dataset.DatasetReader;
import io.jhdf.dataset.chunked.ChunkedDatasetBase;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.EnumDataType;
import io.jhdf.object.datatype.StringData;
import io.jhdf.object.datatype.VariableLength;
import io.jhdf.object.message.FillValueMessage;
import io.jhdf.storage.HdfBackingStorage;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A data set of one or two dimensions, whose rows are read in blocks and mean what h5py takes them to mean. */
final class Hdf5Column {
    private static final Map<Integer, String> BOOLEAN = Map.of(0, "FALSE", 1, "TRUE");

    private final DatasetBase data;
    private final HdfBackingStorage storage;
    private final DataType type;
    private final boolean matrix;
    private final int width;
    private final Charset unmarked;

    /** {@code unmarked} is the encoding of strings that are marked as ASCII, as h5py marks any bytes. */
    Hdf5Column(Dataset dataset, Charset unmarked) {
        if (dataset.isCompound()) {
            throw new TransferException(quote(dataset.getName()) + " holds records; leave it out with --skip");
        }
        this.unmarked = unmarked;
        data = (DatasetBase) dataset;
        storage = dataset.getHdfFile().getHdfBackingStorage();
        type = dataset.getDataType();
        long[] shape = dataset.getDimensionsAsLong();
        matrix = shape.length == 2;
        width = matrix ? ArraySource.dimension(shape[1]) : 1;
    }

    /** Returns a value for each of the rows. */
    List<@Nullable Object> read(long first, int count) {
        int[] shape = matrix ? new int[] {count, width} : new int[] {count};
        ByteBuffer bytes = bytes(first, shape).order(ByteOrder.LITTLE_ENDIAN);
        IntFunction<@Nullable Object> rows = switch (type) {
            case StringData fixed when !matrix -> i -> fixedText(fixed, element(bytes, i));
            case VariableLength variable
            when !matrix && variable.isVariableLengthString() -> {
                Map<Long, GlobalHeap> heaps = new HashMap<>();
                yield i -> variableText(variable, element(bytes, i), heaps);
            }
            default -> {
                Object array = DatasetReader.readDataset(type, bytes, shape, storage);
                yield i -> value(Array.get(array, i));
            }
        };
        List<@Nullable Object> values = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            values.add(rows.apply(i));
        }
        return values;
    }

    private ByteBuffer bytes(long first, int[] shape) {
        int rowBytes = Math.multiplyExact(width, type.getSize());
        int length = Math.multiplyExact(shape[0], rowBytes);
        if (data instanceof ChunkedDatasetBase chunked) {
            byte[] block = filled(length);
            new Hdf5Chunks(chunked, width).read(first, shape[0], block);
            return ByteBuffer.wrap(block);
        }
        if (data instanceof CompactDataset) {
            return data.getDataBuffer().slice(Math.toIntExact(first * rowBytes), length);
        }
        return data.isEmpty()
                ? ByteBuffer.wrap(filled(length))
                : data.getSliceDataBuffer(matrix ? new long[] {first, 0} : new long[] {first}, shape);
    }

    /** Returns elements as they are before anything is written to them. */
    private byte[] filled(int length) {
        byte[] block = new byte[length];
        if (data.getHeader().hasMessageOfType(FillValueMessage.class)
                && data.getHeader().getMessageOfType(FillValueMessage.class) instanceof FillValueMessage message
                && message.isFillValueDefined()
                && message.getFillValue() instanceof ByteBuffer fill
                && fill.limit() == type.getSize()) {
            for (int at = 0; at < length; at += fill.limit()) {
                fill.get(0, block, at, fill.limit());
            }
        }
        return block;
    }

    private ByteBuffer element(ByteBuffer bytes, int index) {
        return bytes.slice(index * type.getSize(), type.getSize()).order(ByteOrder.LITTLE_ENDIAN);
    }

    private Object fixedText(StringData fixed, ByteBuffer element) {
        fixed.getStringPaddingHandler().setBufferLimit(element);
        return text(element, fixed.getCharset());
    }

    /** The element is the string's length, the address of a heap, and the string's index in that heap. */
    private Object variableText(VariableLength variable, ByteBuffer element, Map<Long, GlobalHeap> heaps) {
        if (element.getInt() == 0) {
            return "";
        }
        long address = Utils.readBytesAsUnsignedLong(element, storage.getSizeOfOffsets());
        GlobalHeap heap = heaps.computeIfAbsent(address, _ -> new GlobalHeap(storage, address));
        return text(heap.getObjectData(element.getInt()), variable.getEncoding());
    }

    private Object text(ByteBuffer bytes, Charset marked) {
        return Row.text(bytes, marked.equals(UTF_8) ? UTF_8 : unmarked);
    }

    private @Nullable Object value(@Nullable Object element) {
        if (element instanceof String name
                && type instanceof EnumDataType members
                && members.getEnumMapping().equals(BOOLEAN)) {
            return name.equals("TRUE");
        }
        if (element == null
                || element instanceof float[]
                || element instanceof double[]
                || !element.getClass().isArray()) {
            return element;
        }
        List<@Nullable Object> list = new ArrayList<>();
        for (int i = 0; i < Array.getLength(element); i++) {
            list.add(value(Array.get(element, i)));
        }
        return list;
    }
}
