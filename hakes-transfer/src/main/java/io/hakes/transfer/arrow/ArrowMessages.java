package io.hakes.transfer.arrow;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.hakes.index.file.Decoder;
import io.hakes.transfer.error.TransferException;
import java.io.EOFException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.arrow.flatbuf.Footer;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.Schema;
import org.jspecify.annotations.Nullable;

/**
 * The schema of a mapped Arrow file or stream, and its other messages in the order in which they apply. A message is
 * the marker -1, which old writers leave out, the length of its header, the header, and a body.
 */
record ArrowMessages(Schema schema, List<Frame> frames) {
    private static final String MAGIC = "ARROW1";
    private static final int CONTINUATION = -1;

    /** A message. {@code end} is where in the file the next one starts. */
    record Frame(Message header, MemorySegment body, long end) {}

    static ArrowMessages of(MemorySegment file) throws EOFException {
        return hasMagic(file, 0) ? ofFile(file) : ofStream(file);
    }

    /** A file ends in a footer that lists its messages, the footer's length, and the magic. */
    private static ArrowMessages ofFile(MemorySegment file) throws EOFException {
        long end = file.byteSize() - MAGIC.length() - Integer.BYTES;
        if (end < MAGIC.length() || !hasMagic(file, end + Integer.BYTES)) {
            throw new EOFException();
        }
        int length = file.get(Decoder.INT, end);
        Footer footer = Footer.getRootAsFooter(copy(slice(file, end - length, length)));
        List<Frame> frames = new ArrayList<>();
        for (int i = 0; i < footer.dictionariesLength(); i++) {
            frames.add(requireNonNull(frame(file, footer.dictionaries(i).offset())));
        }
        for (int i = 0; i < footer.recordBatchesLength(); i++) {
            frames.add(requireNonNull(frame(file, footer.recordBatches(i).offset())));
        }
        return new ArrowMessages(footer.schema(), frames);
    }

    private static ArrowMessages ofStream(MemorySegment file) throws EOFException {
        Frame first = frame(file, 0);
        if (first == null || first.header.headerType() != MessageHeader.Schema) {
            throw new TransferException("the file does not start as an Arrow file does");
        }
        List<Frame> frames = new ArrayList<>();
        for (Frame last = first;
                last.end < file.byteSize() && frame(file, last.end) instanceof Frame next;
                last = next) {
            frames.add(next);
        }
        return new ArrowMessages((Schema) first.header.header(new Schema()), frames);
    }

    /** Returns null at the empty header that ends a stream. */
    private static @Nullable Frame frame(MemorySegment file, long offset) throws EOFException {
        long at = integer(file, offset) == CONTINUATION ? offset + Integer.BYTES : offset;
        int length = integer(file, at);
        if (length == 0) {
            return null;
        }
        Message header = Message.getRootAsMessage(copy(slice(file, at + Integer.BYTES, length)));
        long body = at + Integer.BYTES + length;
        return new Frame(header, slice(file, body, header.bodyLength()), body + header.bodyLength());
    }

    private static int integer(MemorySegment file, long offset) throws EOFException {
        return slice(file, offset, Integer.BYTES).get(Decoder.INT, 0);
    }

    private static MemorySegment slice(MemorySegment file, long offset, long length) throws EOFException {
        if (length > file.byteSize() - offset) {
            throw new EOFException();
        }
        return file.asSlice(offset, length);
    }

    private static ByteBuffer copy(MemorySegment bytes) {
        return ByteBuffer.wrap(bytes.toArray(ValueLayout.JAVA_BYTE));
    }

    private static boolean hasMagic(MemorySegment file, long offset) throws EOFException {
        return ISO_8859_1
                .decode(copy(slice(file, offset, MAGIC.length())))
                .toString()
                .equals(MAGIC);
    }
}
