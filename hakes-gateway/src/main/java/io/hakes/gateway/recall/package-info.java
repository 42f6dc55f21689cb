/** Keeps a sample of users' queries, and measures on it what recall they really get. Internal. */
@NullMarked
package io.hakes.gateway.recall;

import org.jspecify.annotations.NullMarked;
