/** The {@code kernels} command, which times each vector kernel against its scalar twin with JMH. */
@NullMarked
package io.hakes.bench.kernels;

import org.jspecify.annotations.NullMarked;
