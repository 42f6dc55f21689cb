/** Turns text into vectors, for the collections that have an embedder. */
@NullMarked
package io.hakes.gateway.embed;

import org.jspecify.annotations.NullMarked;
