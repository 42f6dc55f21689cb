package io.hakes.client;

import org.jspecify.annotations.Nullable;

/**
 * The outcome of a write that counts the points it touched.
 *
 * @param sequence the write's sequence number, for {@link HakesCollection#withMinSequence}
 * @param affected how many points were deleted or, by an update, changed. It is null only after a delete by ids
 *     that the server could not count because a filter group did not answer; the delete itself was applied
 */
public record WriteResult(long sequence, @Nullable Long affected) {}
