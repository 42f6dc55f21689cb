/** What each technique adds, measured on the index's own parts. */
@NullMarked
package io.hakes.bench.ablation;

import org.jspecify.annotations.NullMarked;
