/**
 * Records the clients' requests and responses, and checks that a correct database could have given those responses.
 *
 * <p>The ids are divided into lanes. A lane has one write in flight at a time, which is retried until it is
 * acknowledged. So its states form one sequence, numbered by version, and a read must show a state from a known range
 * of them.
 */
@NullMarked
package io.hakes.bench.faults.history;

import org.jspecify.annotations.NullMarked;
