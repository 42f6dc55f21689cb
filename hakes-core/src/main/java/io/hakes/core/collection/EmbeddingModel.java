package io.hakes.core.collection;

/**
 * Names the embedder and the model that turn a collection's text into vectors.
 *
 * @param embedder the name under which the operator has configured the embedder
 * @param model that embedder's model when the collection was created. Vectors of another model would not be comparable
 */
public record EmbeddingModel(String embedder, String model) {}
