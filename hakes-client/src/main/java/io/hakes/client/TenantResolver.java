package io.hakes.client;

/** Tells a store whose data a call is about, as from the application's security context. */
@FunctionalInterface
public interface TenantResolver {
    /** Returns the tenant of the call under way, or throws if there is none. It runs on the thread of that call. */
    String currentTenant();
}
