package io.hakes.core.collection;

import java.nio.charset.StandardCharsets;
import java.util.zip.CRC32C;

/** How full vectors are spread over the refine shards. */
public enum ShardPolicy {
    /** By a hash of the id. The shards are always balanced, but a search's candidates lie on most of them. */
    ID,
    /** By partition, with neighbouring partitions together: a search's candidates lie on few shards. */
    IVF;

    /** Picks one of {@code count} for an id. Stored data depends on this function, so it can never change. */
    public static int byId(String id, int count) {
        if (count == 1) {
            return 0;
        }
        CRC32C crc = new CRC32C();
        crc.update(id.getBytes(StandardCharsets.UTF_8));
        // A CRC is linear, so similar ids give similar values. The multiplication scatters them.
        return (int) ((((crc.getValue() * 0x9E3779B97F4A7C15L) >>> 32) * count) >>> 32);
    }
}
