/** Measures directories, for the log and the workers to decide what to open at startup. Internal. */
@NullMarked
package io.hakes.core.disk;

import org.jspecify.annotations.NullMarked;
