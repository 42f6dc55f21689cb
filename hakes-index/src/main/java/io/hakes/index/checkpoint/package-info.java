/**
 * How tables are saved, for a worker and for the library alike: a directory of immutable files, and one manifest whose
 * replacement commits a checkpoint. Internal.
 */
@NullMarked
package io.hakes.index.checkpoint;

import org.jspecify.annotations.NullMarked;
