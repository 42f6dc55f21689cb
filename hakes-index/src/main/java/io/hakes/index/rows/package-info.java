/**
 * What both stages store their points in: an append-only table of versions with one writer, snapshot readers that take
 * no lock, and compaction in bounded steps. Internal.
 */
@NullMarked
package io.hakes.index.rows;

import org.jspecify.annotations.NullMarked;
