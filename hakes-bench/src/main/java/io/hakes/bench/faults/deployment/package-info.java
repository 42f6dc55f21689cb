/** Servers on loopback whose processes, connections and disks can be made to fail from outside. */
@NullMarked
package io.hakes.bench.faults.deployment;

import org.jspecify.annotations.NullMarked;
