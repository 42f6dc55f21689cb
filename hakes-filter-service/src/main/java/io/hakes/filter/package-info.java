/**
 * The filter stage, which is the paper's IndexWorker: it encodes vectors, holds the compressed index and the metadata,
 * and returns candidates. {@code FilterStageTable} answers the calls; the rest of the worker is in
 * {@code io.hakes.core.worker}. Internal.
 */
@NullMarked
package io.hakes.filter;

import org.jspecify.annotations.NullMarked;
