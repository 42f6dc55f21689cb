/** What tenants and the checking of keys cost. */
@NullMarked
package io.hakes.bench.tenants;

import org.jspecify.annotations.NullMarked;
