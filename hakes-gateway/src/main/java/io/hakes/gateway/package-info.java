/**
 * The gateway: it serves the public API, routes searches and writes to the filter and refine workers, and runs the
 * jobs. It keeps no durable state of its own. Internal.
 *
 * <p>A request enters through {@code api} and {@code admission}. The package {@code route} resolves its collection, and
 * {@code read} or {@code write} carries it out. Background work is in {@code job}, {@code maintain}, {@code recall} and
 * {@code health}.
 */
@NullMarked
package io.hakes.gateway;

import org.jspecify.annotations.NullMarked;
