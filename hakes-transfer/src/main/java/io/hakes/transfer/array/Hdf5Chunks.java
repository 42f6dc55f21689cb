package io.hakes.transfer.array;

import static io.hakes.transfer.error.TransferException.quote;
import static java.util.Objects.requireNonNullElse;

import io.hakes.transfer.error.TransferException;
import io.jhdf.dataset.chunked.ChunkedDatasetBase;
import io.jhdf.exceptions.HdfException;
import io.jhdf.filter.BitShuffleFilter;
import io.jhdf.filter.ByteShuffleFilter;
import io.jhdf.filter.DeflatePipelineFilter;
import io.jhdf.filter.Lz4Filter;
import io.jhdf.filter.LzfFilter;
import io.jhdf.object.message.FilterPipelineMessage;
import io.jhdf.object.message.FilterPipelineMessage.FilterInfo;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads rows of a chunked data set. jHDF would leave a checksum on the data, which the next filter then misreads, and
 * would give zeros in place of the fill value for a chunk that was never written.
 */
final class Hdf5Chunks {
    private static final int DEFLATE = 1;
    private static final int SHUFFLE = 2;
    private static final int FLETCHER32 = 3;
    private static final int LZF = 32000;
    private static final int LZ4 = 32004;
    private static final int BIT_SHUFFLE = 32008;
    private static final int FLETCHER_MODULUS = 0xffff;

    private final ChunkedDatasetBase data;
    private final List<FilterInfo> filters;
    private final int elementBytes;
    private final int width;
    private final int chunkRows;
    private final int chunkWidth;
    private final int chunkBytes;

    /** {@code width} is the number of elements in a row. */
    Hdf5Chunks(ChunkedDatasetBase data, int width) {
        this.data = data;
        this.width = width;
        filters = data.getHeader().hasMessageOfType(FilterPipelineMessage.class)
                ? data.getHeader().getMessageOfType(FilterPipelineMessage.class).getFilters()
                : List.of();
        int[] chunk = data.getChunkDimensions();
        elementBytes = data.getDataType().getSize();
        chunkRows = chunk[0];
        chunkWidth = chunk.length > 1 ? chunk[1] : 1;
        chunkBytes = Math.multiplyExact(Math.multiplyExact(chunkRows, chunkWidth), elementBytes);
        if (chunkRows < 1 || chunkWidth < 1) {
            throw new IllegalArgumentException("a chunk has no elements");
        }
    }

    /** Copies the rows into {@code block}, which is left as it is where no chunk was written. */
    void read(long first, int count, byte[] block) {
        for (long top = first - first % chunkRows; top < first + count; top += chunkRows) {
            for (int left = 0; left < width; left += chunkWidth) {
                byte[] chunk = chunk(Math.toIntExact(top), left);
                long end = Math.min(first + count, top + chunkRows);
                for (long row = Math.max(first, top); chunk != null && row < end; row++) {
                    System.arraycopy(
                            chunk,
                            (int) (row - top) * chunkWidth * elementBytes,
                            block,
                            ((int) (row - first) * width + left) * elementBytes,
                            Math.min(chunkWidth, width - left) * elementBytes);
                }
            }
        }
    }

    private byte @Nullable [] chunk(int top, int left) {
        ByteBuffer raw;
        try {
            raw = data.getRawChunkBuffer(
                    data.getDimensionsAsLong().length == 1 ? new int[] {top} : new int[] {top, left});
        } catch (HdfException e) {
            // jHDF has no other way to ask whether a chunk exists.
            if (String.valueOf(e.getMessage()).startsWith("No chunk with offset")) {
                return null;
            }
            throw e;
        }
        byte[] bytes = new byte[raw.remaining()];
        raw.get(bytes);
        for (int i = filters.size() - 1; i >= 0; i--) {
            bytes = undo(i, bytes);
        }
        if (bytes.length != chunkBytes) {
            throw new IllegalArgumentException("a chunk has " + bytes.length + " bytes in place of " + chunkBytes);
        }
        return bytes;
    }

    private byte[] undo(int index, byte[] bytes) {
        FilterInfo filter = filters.get(index);
        int[] settings = filter.getData();
        return switch (filter.getId()) {
            case DEFLATE -> new DeflatePipelineFilter().decode(bytes, settings);
            // HDF5 gives a filter no settings for strings of variable length, and then does not shuffle.
            case SHUFFLE -> settings.length == 0 ? bytes : new ByteShuffleFilter().decode(bytes, settings);
            case FLETCHER32 -> withoutChecksum(bytes);
            // A chunk that LZF could not shrink is stored as it is, which shows by its length.
            case LZF -> {
                boolean summed = filters.subList(0, index).stream().anyMatch(each -> each.getId() == FLETCHER32);
                yield new LzfFilter().decode(bytes, new int[] {0, 0, chunkBytes + (summed ? Integer.BYTES : 0)});
            }
            case LZ4 -> new Lz4Filter().decode(bytes, settings);
            case BIT_SHUFFLE -> new BitShuffleFilter().decode(bytes, settings);
            default ->
                throw new TransferException(quote(data.getName()) + " is packed with the filter "
                        + quote(requireNonNullElse(filter.getName(), filter.getId()))
                        + ", which cannot be read; write it again with gzip, LZF or no compression");
        };
    }

    /** The sums are of big-endian 16-bit words, and follow the data as one little-endian integer. */
    private byte[] withoutChecksum(byte[] bytes) {
        int length = bytes.length - Integer.BYTES;
        int low = 0;
        int high = 0;
        for (int i = 0; i < length; i += 2) {
            low = (low + (Byte.toUnsignedInt(bytes[i]) << 8) + (i + 1 < length ? Byte.toUnsignedInt(bytes[i + 1]) : 0))
                    % FLETCHER_MODULUS;
            high = (high + low) % FLETCHER_MODULUS;
        }
        int stored = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(length);
        if ((stored & 0xffff) % FLETCHER_MODULUS != low || (stored >>> 16) % FLETCHER_MODULUS != high) {
            throw new TransferException(
                    "the file is damaged: a chunk of " + quote(data.getName()) + " fails its checksum");
        }
        return Arrays.copyOf(bytes, length);
    }
}
