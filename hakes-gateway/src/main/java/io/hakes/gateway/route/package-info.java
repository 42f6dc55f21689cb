/**
 * Gets a request from a collection's name to the workers that hold it. Internal.
 *
 * <p>{@link CollectionRouter} resolves the name to a {@link CollectionRoute}, from a cache that {@link HeadRefresher}
 * keeps current. {@link FailoverTransport} picks a replica for each call. {@link MemoryLedger} refuses writes that the
 * workers have no memory for.
 */
@NullMarked
package io.hakes.gateway.route;

import org.jspecify.annotations.NullMarked;
