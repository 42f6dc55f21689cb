/** Our index and each peer behind one interface. All of this runs in the engine's own process. */
@NullMarked
package io.hakes.bench.peers.engine;

import org.jspecify.annotations.NullMarked;
