package io.hakes.core.stage;

import org.jspecify.annotations.Nullable;

/**
 * Selects the parts of a point that a read returns besides its id.
 *
 * @param onlyKey if set, reduces the metadata to the values of this key or path
 */
public record Include(
        boolean metadata,
        boolean document,
        boolean vector,
        @Nullable String onlyKey) {

    public static final Include NOTHING = new Include(false, false, false);
    public static final Include METADATA = new Include(true, false, false);
    public static final Include VECTOR = new Include(false, false, true);
    public static final Include EVERYTHING = new Include(true, true, true);

    public Include(boolean metadata, boolean document, boolean vector) {
        this(metadata, document, vector, null);
    }

    public static Include valuesAt(String key) {
        return new Include(true, false, false, key);
    }
}
