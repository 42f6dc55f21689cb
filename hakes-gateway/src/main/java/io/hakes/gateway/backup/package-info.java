/**
 * Writes a collection, as of one write, to a stream, and makes a collection of such a stream. Both are plain blocking
 * code, on a thread of their own. Internal.
 */
@NullMarked
package io.hakes.gateway.backup;

import org.jspecify.annotations.NullMarked;
