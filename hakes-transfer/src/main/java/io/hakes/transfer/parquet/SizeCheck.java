package io.hakes.transfer.parquet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hardwood.internal.metadata.PageHeader;
import dev.hardwood.internal.thrift.PageHeaderReader;
import dev.hardwood.internal.thrift.ThriftCompactReader;
import dev.hardwood.metadata.ColumnChunk;
import dev.hardwood.metadata.ColumnMetaData;
import io.hakes.index.file.Decoder;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/**
 * Holds the sizes that a Parquet file states against each other, before Hardwood acts on them. It allocates whatever a
 * header asks for, and never returns from a page that runs past its column. Only headers are read here.
 */
final class SizeCheck implements Closeable {
    private static final int MAGIC_BYTES = 4;
    private static final int TRAILER_BYTES = Integer.BYTES + MAGIC_BYTES;

    private final Arena arena;
    private final MemorySegment file;

    SizeCheck(Path path) throws IOException {
        try (FileChannel channel = FileChannel.open(path)) {
            arena = Arena.ofConfined();
            file = channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), arena);
        }
    }

    /** A download that stopped early is the usual fault, and deserves plainer words than a wrong magic number. */
    void footer() throws EOFException {
        long end = file.byteSize() - TRAILER_BYTES;
        String magic =
                end < 0 ? "" : new String(file.asSlice(end + Integer.BYTES).toArray(ValueLayout.JAVA_BYTE), ISO_8859_1);
        if (!magic.startsWith("PAR")) {
            throw new EOFException();
        }
        // Any other is that of an encrypted footer, which Hardwood refuses by name.
        if (magic.equals("PAR1")) {
            int length = file.get(Decoder.INT, end);
            Thrift.structAt(range(end - length, length));
        }
    }

    void pages(ColumnChunk chunk) throws IOException {
        ColumnMetaData column = chunk.metaData();
        ByteBuffer pages = range(chunk.chunkStartOffset(), column.totalCompressedSize());
        for (long left = column.numValues(); left > 0; ) {
            ByteBuffer header = Thrift.structAt(pages);
            pages.position(pages.position() + header.remaining());
            PageHeader page = PageHeaderReader.read(new ThriftCompactReader(header));
            within(page.compressedPageSize(), pages.remaining());
            within(page.uncompressedPageSize(), column.totalUncompressedSize());
            if (page.dictionaryPageHeader() != null) {
                within(page.dictionaryPageHeader().numValues(), page.uncompressedPageSize());
            }
            if (page.dataPageHeader() != null) {
                left -= within(page.dataPageHeader().numValues(), left);
            }
            if (page.dataPageHeaderV2() != null) {
                left -= within(page.dataPageHeaderV2().numValues(), left);
            }
            pages.position(pages.position() + page.compressedPageSize());
        }
    }

    @Override
    public void close() {
        arena.close();
    }

    private ByteBuffer range(long offset, long length) {
        within(offset, file.byteSize());
        within(length, file.byteSize() - offset);
        return file.asSlice(offset, length).asByteBuffer();
    }

    private static long within(long stated, long most) {
        if (stated < 0 || stated > most) {
            throw new IllegalArgumentException("it gives a size of " + stated + " where at most " + most + " fits");
        }
        return stated;
    }
}
