/** What a comparison found, as tables, JSON and plots. */
@NullMarked
package io.hakes.bench.peers.report;

import org.jspecify.annotations.NullMarked;
