/**
 * The client of a HAKES server. Start at {@link io.hakes.client.HakesClient}. This package needs no Spring.
 *
 * <p>Everything here is immutable and may be shared by any threads. A later release may add constants to the
 * enums, and components to the records that describe answers. Their constructors and accessors stay, but a record
 * pattern would no longer compile.
 */
@NullMarked
package io.hakes.client;

import org.jspecify.annotations.NullMarked;
