/**
 * Samples users' queries, and measures the recall that they really get. Internal.
 *
 * <p>{@link QuerySamples} holds the queries, which training and tuning use too. {@link RecallMonitor} compares their
 * results with exact searches, and {@link RecallHistory} stores the measurements.
 */
@NullMarked
package io.hakes.gateway.recall;

import org.jspecify.annotations.NullMarked;
