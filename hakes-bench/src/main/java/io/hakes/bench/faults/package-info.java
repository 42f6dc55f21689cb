/** Injects faults into real processes under load. A seed picks the faults and the writes, but not their timing. */
@NullMarked
package io.hakes.bench.faults;

import org.jspecify.annotations.NullMarked;
