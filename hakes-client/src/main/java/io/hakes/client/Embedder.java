package io.hakes.client;

import org.jspecify.annotations.Nullable;

/**
 * What a server can make vectors from text with. Its operator sets these up.
 *
 * @param name for {@link CollectionSpec#embeddedBy}
 * @param model the model that it runs or calls
 * @param dimension the length of its vectors, or null until the server has learned it
 */
public record Embedder(String name, String model, @Nullable Integer dimension) {}
