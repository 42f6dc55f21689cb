/**
 * Stage calls and checkpoint downloads between the processes of a cluster. A gateway's
 * {@link io.hakes.core.wire.StageClient} keeps WebSockets to each worker's {@link io.hakes.core.wire.StageServer}, and
 * the calls of concurrent requests share messages. {@link io.hakes.core.wire.WireFrame} gives the layout of a message,
 * and {@link io.hakes.core.wire.WireFormat} that of a call. Nothing here is stored. Internal.
 */
@NullMarked
package io.hakes.core.wire;

import org.jspecify.annotations.NullMarked;
