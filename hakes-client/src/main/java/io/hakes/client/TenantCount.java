package io.hakes.client;

/** A tenant of a collection, with the number of its points. */
public record TenantCount(String tenant, long count) {}
