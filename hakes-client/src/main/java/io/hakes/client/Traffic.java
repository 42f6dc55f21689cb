package io.hakes.client;

/**
 * What one gateway has served since it started. The differences between two readings give rates and mean latencies.
 *
 * @param searches how many searches it has answered
 * @param writes how many writes it has answered
 * @param searchSeconds the time that those searches took together
 * @param writeSeconds the time that those writes took together
 */
public record Traffic(long searches, long writes, double searchSeconds, double writeSeconds) {}
