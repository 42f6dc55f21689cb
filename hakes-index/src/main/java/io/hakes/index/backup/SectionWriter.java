package io.hakes.index.backup;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;

/** Writes the header of a backup, and then its {@link Section}s. The stream stays the caller's. For one thread. */
public final class SectionWriter {
    private final OutputStream out;
    private final byte[] head = new byte[Section.SEALED_BYTES + Integer.BYTES];
    private int seal;

    public SectionWriter(OutputStream out) throws IOException {
        this.out = out;
        fields(Section.MAGIC).putInt(Section.VERSION);
        writeHead();
    }

    public void write(Section.Kind kind, byte[] body) throws IOException {
        fields(kind.tag).putInt(body.length).putInt(Section.checksum(body));
        writeHead();
        out.write(body);
    }

    private ByteBuffer fields(String start) {
        return Section.littleEndian(head).put(start.getBytes(US_ASCII));
    }

    private void writeHead() throws IOException {
        seal = Section.seal(seal, head);
        Section.littleEndian(head).putInt(Section.SEALED_BYTES, seal);
        out.write(head.clone());
    }
}
