package io.hakes.index.backup;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;

/**
 * One part of a backup. All integers are 32 bits and little-endian, and all checksums CRC-32C.
 *
 * <pre>
 * header   magic (8 bytes), format version, seal
 * section  tag (4 bytes), length of the body, checksum of the body, seal, body
 * </pre>
 *
 * A seal is the checksum of the seal before it (0 for the header's) and the twelve bytes in front of it. So a length is
 * known to be sound before it is used, and a section that was moved, lost or taken from another backup shows.
 *
 * @param kind what the body holds
 * @param body verified
 */
public record Section(Kind kind, byte[] body) {
    static final String MAGIC = "HAKESBAK";
    static final int OLDEST_VERSION = 1;
    static final int VERSION = 1;
    static final int SEALED_BYTES = 12;

    /** In the order in which they come. */
    public enum Kind {
        MANIFEST("COLL"),
        INSERT_PARAMETERS("INSR"),
        SEARCH_PARAMETERS("SRCH"),
        POINTS("PNTS"),
        END("DONE");

        final String tag;

        Kind(String tag) {
            this.tag = tag;
        }
    }

    static ByteBuffer littleEndian(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    static int checksum(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return (int) crc.getValue();
    }

    static int seal(int previous, byte[] head) {
        byte[] sealed = new byte[Integer.BYTES + SEALED_BYTES];
        littleEndian(sealed).putInt(previous).put(head, 0, SEALED_BYTES);
        return checksum(sealed);
    }
}
