/** Ways to share threads and commands, so that what is idle holds neither. Internal. */
@NullMarked
package io.hakes.core.task;

import org.jspecify.annotations.NullMarked;
