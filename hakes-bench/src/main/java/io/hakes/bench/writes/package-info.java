/** {@code ./hakes bench writes}: bulk loads and single upserts over REST, beside those of another checkout. */
@NullMarked
package io.hakes.bench.writes;

import org.jspecify.annotations.NullMarked;
