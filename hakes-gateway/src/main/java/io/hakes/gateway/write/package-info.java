/**
 * The write path. {@link CollectionWriter} has the filter stage encode the vectors, splits the changes by stream, and
 * appends them to the log as one atomic write. Requests, backfills and restores all use it. Internal.
 */
@NullMarked
package io.hakes.gateway.write;

import org.jspecify.annotations.NullMarked;
