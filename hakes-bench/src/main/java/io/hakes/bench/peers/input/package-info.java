/** The vectors that every engine is given, and the true neighbours of the queries. */
@NullMarked
package io.hakes.bench.peers.input;

import org.jspecify.annotations.NullMarked;
