package io.hakes.client;

/**
 * One value of a metadata key, with the exact number of points that have it.
 *
 * @param value a {@code String}, {@code Long}, {@code Double} or {@code Boolean}
 */
public record FacetValue(Object value, long count) {}
