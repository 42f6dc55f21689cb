package io.hakes.transfer;

import static io.hakes.transfer.error.TransferException.quote;

import io.hakes.transfer.file.Reporter;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Notices rows that replace an earlier row of the same file, which is often a sign of the wrong id column. It keeps
 * 64-bit hashes of the first million ids and no more, so that an import's heap does not grow with the file.
 */
final class RepeatedIds {
    private static final int REMEMBERED = 1_000_000;

    /** Open addressing, at most half full. Zero is an empty slot. */
    private long[] hashes = new long[1 << 10];

    private int size;
    private long repeats;
    private String first = "";
    private boolean forgetful;

    /** Equal ids of two tenants are no repeat. */
    void add(@Nullable String tenant, String id, String place) {
        long hash = hash(tenant == null ? id : tenant.length() + ":" + tenant + id);
        int slot = find(hash);
        if (hashes[slot] == hash) {
            first = repeats++ == 0 ? quote(id) + " at " + place : first;
        } else if (size == REMEMBERED) {
            forgetful = true;
        } else {
            hashes[slot] = hash;
            if (2 * ++size > hashes.length) {
                long[] old = hashes;
                hashes = new long[2 * old.length];
                Arrays.stream(old).filter(each -> each != 0).forEach(each -> hashes[find(each)] = each);
            }
        }
    }

    Optional<String> warning() {
        return repeats == 0
                ? Optional.empty()
                : Optional.of("Warning: " + (forgetful ? "at least " : "") + Reporter.count(repeats, "row")
                        + " replaced an earlier row with the same id, first " + first + ".");
    }

    private int find(long hash) {
        int slot = (int) (hash >>> 32) & (hashes.length - 1);
        while (hashes[slot] != 0 && hashes[slot] != hash) {
            slot = (slot + 1) & (hashes.length - 1);
        }
        return slot;
    }

    private static long hash(String id) {
        long hash = 0x9E3779B97F4A7C15L;
        for (int i = 0; i < id.length(); i++) {
            hash = (hash ^ (hash >>> 29) ^ id.charAt(i)) * 0x9E3779B97F4A7C15L + 1;
        }
        return hash == 0 ? 1 : hash;
    }
}
