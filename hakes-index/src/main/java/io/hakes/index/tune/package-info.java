/**
 * Finds the cheapest rule for each level of recall. Each query is scanned once, to the end, and ten thousand cheaper
 * rules are judged by replaying that scan.
 */
@NullMarked
package io.hakes.index.tune;

import org.jspecify.annotations.NullMarked;
