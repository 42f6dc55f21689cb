package io.hakes.index.backup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.hakes.index.CorruptFileException;
import io.hakes.index.FileTooNewException;
import io.hakes.index.FileTooOldException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntConsumer;

/** Reads a backup's {@link Section}s, one in memory at a time. The stream stays the caller's. For one thread. */
public final class SectionReader {
    private static final int HEAD_BYTES = Section.SEALED_BYTES + Integer.BYTES;

    /** What the exceptions call it: a backup that comes over a connection has no path. */
    private static final Path NAME = Path.of("the backup");

    private final InputStream in;

    private int seal;
    private long position;

    /** Reads the header, and tells a damaged one from that of another release. */
    public SectionReader(InputStream in) throws IOException {
        this.in = in;
        byte[] header = in.readNBytes(HEAD_BYTES);
        if (!new String(header, ISO_8859_1).startsWith(Section.MAGIC)) {
            throw corrupt("it does not start with " + Section.MAGIC + ", as the files of hakes backup do");
        }
        int version = unseal(whole(header, HEAD_BYTES), "its header").getInt(Section.MAGIC.length());
        if (version < Section.OLDEST_VERSION) {
            throw new FileTooOldException(NAME, version, Section.OLDEST_VERSION);
        }
        if (version > Section.VERSION) {
            throw new FileTooNewException(NAME, version, Section.VERSION);
        }
    }

    public static CorruptFileException corrupt(String reason) {
        return new CorruptFileException(NAME, reason);
    }

    /**
     * Returns the next section. That of kind {@code END} is the last, and comes only if nothing follows it.
     *
     * @param checkLength may throw, to refuse a body before it is read
     */
    public Section next(IntConsumer checkLength) throws IOException {
        String place = "the section at byte " + position;
        byte[] bytes = read(HEAD_BYTES);
        ByteBuffer head = unseal(bytes, place);
        String tag = new String(bytes, 0, Integer.BYTES, ISO_8859_1);
        int length = head.getInt(Integer.BYTES);
        Optional<Section.Kind> kind = Arrays.stream(Section.Kind.values())
                .filter(each -> each.tag.equals(tag))
                .findAny();
        if (kind.isEmpty() || length < 0) {
            throw corrupt(place + " has an unknown tag, or a negative length");
        }
        checkLength.accept(length);
        byte[] body = read(length);
        if (Section.checksum(body) != head.getInt(2 * Integer.BYTES)) {
            throw corrupt(place + " fails its checksum");
        }
        if (kind.get() == Section.Kind.END && in.read() >= 0) {
            throw corrupt("more bytes follow its end");
        }
        return new Section(kind.get(), body);
    }

    private byte[] read(int length) throws IOException {
        return whole(in.readNBytes(length), length);
    }

    private byte[] whole(byte[] bytes, int length) throws CorruptFileException {
        position += bytes.length;
        if (bytes.length < length) {
            throw corrupt("it is cut short, after " + position + " bytes");
        }
        return bytes;
    }

    private ByteBuffer unseal(byte[] head, String place) throws CorruptFileException {
        ByteBuffer fields = Section.littleEndian(head);
        seal = Section.seal(seal, head);
        if (seal != fields.getInt(Section.SEALED_BYTES)) {
            throw corrupt(place + " fails its checksum");
        }
        return fields;
    }
}
