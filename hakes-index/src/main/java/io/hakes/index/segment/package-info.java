/**
 * The immutable parts that a table is made of: segments of rows, and pages of their payloads. Each starts in memory, is
 * written to a file once, and is mapped from then on. Memory is counted by reference, and released by its last user.
 * Internal.
 */
@NullMarked
package io.hakes.index.segment;

import org.jspecify.annotations.NullMarked;
