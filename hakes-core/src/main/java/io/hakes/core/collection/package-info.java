/**
 * The description of a collection, without its points: settings, generations, streams and placement. Start with
 * {@link io.hakes.core.collection.CollectionState}. These records are stored as JSON, so their component names are a
 * stored format. Internal.
 */
@NullMarked
package io.hakes.core.collection;

import org.jspecify.annotations.NullMarked;
