/**
 * {@code ./hakes bench cluster}: what a search costs each role of a cluster as shards are added, and what passes
 * between the nodes.
 */
@NullMarked
package io.hakes.bench.cluster;

import org.jspecify.annotations.NullMarked;
