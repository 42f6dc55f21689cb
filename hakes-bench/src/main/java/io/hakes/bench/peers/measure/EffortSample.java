package io.hakes.bench.peers.measure;

/** What one effort on an axis achieved. */
public record EffortSample(int effort, double recall, Timing timing) {}
