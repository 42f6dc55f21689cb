/**
 * The {@code target}, {@code filters}, {@code groups} and {@code reads} commands. They measure the recall and the
 * relative cost of each kind of read, over REST, on a server inside this JVM.
 */
@NullMarked
package io.hakes.bench.search;

import org.jspecify.annotations.NullMarked;
