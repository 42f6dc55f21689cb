/** Compares the embedded library of this checkout with that of another, each in a JVM of its own. */
@NullMarked
package io.hakes.bench.library;

import org.jspecify.annotations.NullMarked;
