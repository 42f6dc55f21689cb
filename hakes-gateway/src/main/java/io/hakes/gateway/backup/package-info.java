/**
 * Backup and restore. {@link Backup} writes a snapshot of a collection to a stream, and {@link Restorer} creates a
 * collection from such a stream. Both are plain blocking code, on a thread of their own. Internal.
 */
@NullMarked
package io.hakes.gateway.backup;

import org.jspecify.annotations.NullMarked;
