package io.hakes.index.segment;

/**
 * Where a row's payload lies. A metadata update gives the new row the same reference, and so copies nothing.
 *
 * @param page the number of its {@link Page} in the table
 * @param offset its first byte there
 * @param length its length
 * @param checksum its CRC-32C, by which it can be served before the whole page has been verified
 */
public record PayloadRef(int page, int offset, int length, int checksum) {

    /** Returns the bytes that it takes of its page. */
    public int room() {
        return Page.roomFor(length);
    }
}
