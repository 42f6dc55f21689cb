package io.hakes.core.collection;

/**
 * What makes a collection's vectors from text.
 *
 * @param embedder the name under which the operator has set it up
 * @param model that embedder's model when the collection was created. Vectors of another would not be comparable
 */
public record EmbeddingModel(String embedder, String model) {}
