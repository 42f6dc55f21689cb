/** Lets whoever runs the index's long loops cancel or pause them. Internal. */
@NullMarked
package io.hakes.index.task;

import org.jspecify.annotations.NullMarked;
