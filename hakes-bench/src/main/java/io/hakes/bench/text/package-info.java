/** Keyword and hybrid search: how well they rank on a labelled set, and what they cost beside plain Lucene. */
@NullMarked
package io.hakes.bench.text;

import org.jspecify.annotations.NullMarked;
