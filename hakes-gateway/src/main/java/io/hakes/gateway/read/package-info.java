/**
 * The read path. The filter stage decides which rows a read returns, and the refine stage supplies their contents.
 * Internal.
 *
 * <p>{@link VectorSearcher} runs plain vector searches, and {@link SelectingSearcher} all other searches.
 * {@link CollectionReader} and {@link Scroller} perform the reads that involve no ranking.
 */
@NullMarked
package io.hakes.gateway.read;

import org.jspecify.annotations.NullMarked;
