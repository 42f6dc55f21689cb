/** Runs each engine in a process of its own, finds its best settings, and times it. */
@NullMarked
package io.hakes.bench.peers.measure;

import org.jspecify.annotations.NullMarked;
