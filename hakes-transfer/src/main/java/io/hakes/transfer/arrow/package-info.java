/**
 * Arrow's IPC formats: the file, which Feather is, and the stream, which Hugging Face's data sets are. Only the
 * messages' headers are read by Arrow's own classes, since its vectors need an allocator and opened JDK modules.
 */
@NullMarked
package io.hakes.transfer.arrow;

import org.jspecify.annotations.NullMarked;
