/**
 * A standalone server's log and registry, kept in its data directory: {@link io.hakes.core.file.FileLog} and
 * {@link io.hakes.core.file.FileRegistry}. A cluster uses {@code io.hakes.core.redis} instead. Internal.
 */
@NullMarked
package io.hakes.core.file;

import org.jspecify.annotations.NullMarked;
