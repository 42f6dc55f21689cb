/** How a node finds the addresses of Redis and of the other nodes. Internal. */
@NullMarked
package io.hakes.core.net;

import org.jspecify.annotations.NullMarked;
