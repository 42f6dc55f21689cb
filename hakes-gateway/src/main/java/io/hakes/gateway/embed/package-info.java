/**
 * Turns text into vectors, for the collections that have an embedder. {@link Embedders} is the entry point. An
 * {@link Embedder} either calls an OpenAI-compatible endpoint or runs the built-in model in this process.
 */
@NullMarked
package io.hakes.gateway.embed;

import org.jspecify.annotations.NullMarked;
