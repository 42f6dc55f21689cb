/** Cuts text into terms with Lucene's analysers. A gateway does that for documents, and a filter worker for queries. */
@NullMarked
package io.hakes.core.text;

import org.jspecify.annotations.NullMarked;
