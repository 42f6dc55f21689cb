/**
 * Benchmarks of a whole server over REST, left to look after its own index: promised recall, filters, growth
 * and unlike queries.
 */
@NullMarked
package io.hakes.bench.served;

import org.jspecify.annotations.NullMarked;
