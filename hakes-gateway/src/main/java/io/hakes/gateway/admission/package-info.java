/** Decides whether there is time and memory for a request before any is spent on it, so that overload is a 429. */
@NullMarked
package io.hakes.gateway.admission;

import org.jspecify.annotations.NullMarked;
