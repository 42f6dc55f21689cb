/**
 * Stage calls between processes. A gateway keeps a WebSocket to each worker, and the calls of concurrent requests share
 * its messages. {@link io.hakes.core.wire.WireFrame} gives the layout of a message, and
 * {@link io.hakes.core.wire.WireFormat} that of a call. Nothing here is stored. Internal.
 */
@NullMarked
package io.hakes.core.wire;

import org.jspecify.annotations.NullMarked;
