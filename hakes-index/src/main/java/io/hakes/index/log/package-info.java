/**
 * The encoding of changes and the framing of records, which every write log shares, and the log of an embedded index.
 * Internal.
 */
@NullMarked
package io.hakes.index.log;

import org.jspecify.annotations.NullMarked;
