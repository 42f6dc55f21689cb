/**
 * The procedures that build, train and tune an index. The library and the server both run them, each through its own
 * {@link io.hakes.index.lifecycle.ManagedIndex}. Internal.
 */
@NullMarked
package io.hakes.index.lifecycle;

import org.jspecify.annotations.NullMarked;
