/**
 * The ordered, durable log of each collection, which is the only way that a change reaches a worker. A gateway adds a
 * {@link io.hakes.core.log.LogAppend} to the {@link io.hakes.core.log.WriteLog}, with one
 * {@link io.hakes.core.log.LogEntry} for each stream. The implementations are in {@code io.hakes.core.file} and
 * {@code io.hakes.core.redis}. Internal.
 */
@NullMarked
package io.hakes.core.log;

import org.jspecify.annotations.NullMarked;
