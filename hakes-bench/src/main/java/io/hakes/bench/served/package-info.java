/**
 * Benchmarks of a whole server over REST, left to look after its own index: promised recall, filters, growth,
 * unlike queries, and the cost of REST itself.
 */
@NullMarked
package io.hakes.bench.served;

import org.jspecify.annotations.NullMarked;
