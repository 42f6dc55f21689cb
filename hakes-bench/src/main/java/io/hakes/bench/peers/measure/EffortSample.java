package io.hakes.bench.peers.measure;

/** What one effort on a dial achieved. */
public record EffortSample(int effort, double recall, Timing timing) {}
