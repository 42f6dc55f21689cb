package io.hakes.core.collection;

import io.hakes.index.file.Decoder;
import tools.jackson.core.JacksonException;

/** Reads a {@link StoredJson} document that is embedded as a field in a binary file. */
public final class JsonField {
    private JsonField() {}

    /**
     * Throws {@link IllegalArgumentException} for a malformed document, as a {@link Decoder} does for any other field.
     */
    public static <T> T read(Decoder in, Class<T> type) {
        String malformed = "it holds a malformed " + type.getSimpleName();
        try {
            T document = StoredJson.read(in.readBytes(), type);
            if (document == null) {
                throw new IllegalArgumentException(malformed);
            }
            return document;
        } catch (JacksonException e) {
            throw new IllegalArgumentException(malformed, e);
        }
    }
}
