/**
 * The contract between the gateway and the two stages, which is the same in one process and across a network. A
 * {@link io.hakes.core.stage.StageTransport} delivers a {@link io.hakes.core.stage.FilterCall} or a
 * {@link io.hakes.core.stage.RefineCall} to a {@link io.hakes.core.stage.CallTarget}. Every call is a read, so any may
 * be retried on another replica. Internal.
 */
@NullMarked
package io.hakes.core.stage;

import org.jspecify.annotations.NullMarked;
