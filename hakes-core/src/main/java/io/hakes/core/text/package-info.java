/**
 * Splits text into terms for keyword search, with Lucene's analyzers. A gateway does that for documents, and a filter
 * worker for queries. No other package uses Lucene. Internal.
 */
@NullMarked
package io.hakes.core.text;

import org.jspecify.annotations.NullMarked;
