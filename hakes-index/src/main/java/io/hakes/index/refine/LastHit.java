package io.hakes.index.refine;

/** The last hit of a page. The next page has only rows that are farther away, or as far with a greater id. */
public record LastHit(float score, String id) {}
