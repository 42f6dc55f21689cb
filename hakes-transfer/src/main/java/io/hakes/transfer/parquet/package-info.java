/**
 * Parquet. It is read column by column in small batches, as Hardwood's row reader sizes its own without regard to
 * lists. Hardwood cannot write, so the one layout of an export is written here.
 */
@NullMarked
package io.hakes.transfer.parquet;

import org.jspecify.annotations.NullMarked;
