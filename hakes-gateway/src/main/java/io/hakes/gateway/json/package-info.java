/**
 * Parses request bodies. {@link StrictJson} creates the mapper, and the other classes are its deserializers and their
 * types. Parsing is strict, enforces the limits while the body is still a stream, and reports errors in the user's
 * terms.
 */
@NullMarked
package io.hakes.gateway.json;

import org.jspecify.annotations.NullMarked;
