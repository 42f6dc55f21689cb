/**
 * The executable. {@link io.hakes.server.HakesCommand} is its entry point, with one class for each subcommand, and
 * {@code StandaloneApplication} wires every role into one process. Internal.
 */
@NullMarked
package io.hakes.server;

import org.jspecify.annotations.NullMarked;
