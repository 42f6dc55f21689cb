package io.hakes.transfer.row;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about a file's columns. Null leaves a column to be found by its usual names, and an empty name
 * says that there is none. A name may be a dotted path to a nested field.
 *
 * @param expiry the column of the times at which points expire
 * @param tenant the column of the points' tenants
 * @param asText the metadata keys whose values are stored as they are spelled
 * @param keepNesting whether objects in the metadata stay objects
 * @param embeds whether the file has no vectors, and the server makes them from the documents
 */
public record Choices(
        @Nullable String id,
        @Nullable String vector,
        @Nullable String text,
        @Nullable String expiry,
        @Nullable String tenant,
        List<String> skipped,
        List<String> asText,
        boolean keepNesting,
        boolean embeds) {

    public Choices(@Nullable String id, @Nullable String vector, @Nullable String text, List<String> skipped) {
        this(id, vector, text, null, null, skipped, List.of(), false, false);
    }

    public boolean skips(String name) {
        return contains(skipped, name);
    }

    public boolean keepsAsText(String name) {
        return contains(asText, name);
    }

    /** Tells whether any flag has this name. */
    public boolean names(String name) {
        return skips(name)
                || keepsAsText(name)
                || Stream.of(id, vector, text, expiry, tenant).anyMatch(each -> each != null && same(each, name));
    }

    Choices withText(String name) {
        return new Choices(id, vector, name, expiry, tenant, skipped, asText, keepNesting, embeds);
    }

    static boolean same(String one, String other) {
        return one.strip().equalsIgnoreCase(other.strip());
    }

    private static boolean contains(List<String> names, String name) {
        return !names.isEmpty() && names.stream().anyMatch(each -> same(each, name));
    }
}
