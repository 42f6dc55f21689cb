package io.hakes.client;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One page of a collection's tenants.
 *
 * @param tenants the tenants of this page, in the order of their names
 * @param nextCursor what to ask for the next page with; null on the last page
 */
public record TenantPage(
        List<TenantCount> tenants, @Nullable String nextCursor) {}
