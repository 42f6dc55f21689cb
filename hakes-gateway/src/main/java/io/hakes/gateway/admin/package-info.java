/**
 * Changes to collections themselves, as opposed to their points. {@link CollectionAdmin} creates and drops them and
 * changes their settings, and {@link ParameterAdmin} manages their search parameters. Internal.
 */
@NullMarked
package io.hakes.gateway.admin;

import org.jspecify.annotations.NullMarked;
