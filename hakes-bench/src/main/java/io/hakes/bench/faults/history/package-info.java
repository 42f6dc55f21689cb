/**
 * What the clients sent and heard, and whether a correct database could have said it.
 *
 * <p>The ids are divided into lanes. A lane has one write under way at a time, which is repeated until it is
 * acknowledged. So its states form one line, numbered by version, and a read must show one of a known range of them.
 */
@NullMarked
package io.hakes.bench.faults.history;

import org.jspecify.annotations.NullMarked;
