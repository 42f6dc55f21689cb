/**
 * {@code ./hakes bench systems}: the paper's comparison of whole systems. It measures a standalone server, Redis's
 * vector sets and pgvector at the same recall and with the same durability.
 */
@NullMarked
package io.hakes.bench.systems;

import org.jspecify.annotations.NullMarked;
