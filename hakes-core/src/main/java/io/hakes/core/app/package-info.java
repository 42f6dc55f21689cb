/**
 * The Spring Boot wiring that all roles share. {@link io.hakes.core.app.Applications} starts a process,
 * {@link io.hakes.core.app.HakesProperties} holds its settings, and each configuration class adds the beans for one
 * kind of process. Internal.
 */
@NullMarked
package io.hakes.core.app;

import org.jspecify.annotations.NullMarked;
