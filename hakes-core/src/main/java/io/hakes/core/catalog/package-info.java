/**
 * The small documents that all nodes share. A {@link io.hakes.core.catalog.Registry} stores them, and a
 * {@link io.hakes.core.catalog.RegistryEntry} gives typed access to one. The main one is the
 * {@link io.hakes.core.catalog.Catalog}, which maps names to collections. Internal.
 */
@NullMarked
package io.hakes.core.catalog;

import org.jspecify.annotations.NullMarked;
