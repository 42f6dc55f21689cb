package io.hakes.core.http;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The permission that a route requires of its caller. {@link RoutePermissions} assigns one to each route. */
public enum Permission {
    /** No key is needed, since the route reveals nothing about the data. */
    NONE(Access.READ, Scope.ANY),
    /** The cluster key. */
    CLUSTER(Access.ADMIN, Scope.SERVER),
    /** The cluster key, or as {@link #READ_SERVER}. */
    METRICS(Access.READ, Scope.SERVER),
    /** Any key. The route shows only what is within the key's limits. */
    LIST(Access.READ, Scope.ANY),
    READ_POINTS(Access.READ, Scope.TENANT),
    WRITE_POINTS(Access.WRITE, Scope.TENANT),
    READ_COLLECTION(Access.READ, Scope.COLLECTION),
    CHANGE_COLLECTION(Access.ADMIN, Scope.COLLECTION),
    CREATE_COLLECTION(Access.ADMIN, Scope.COLLECTION),
    /** The route itself refuses a job that is outside the key's limits. */
    CANCEL_JOB(Access.ADMIN, Scope.ANY),
    READ_SERVER(Access.READ, Scope.SERVER),
    MANAGE_KEYS(Access.ADMIN, Scope.SERVER),
    /** The default for a route that has no other permission. */
    UNLISTED(Access.ADMIN, Scope.SERVER);

    /** How much of the server a route exposes. */
    enum Scope {
        /** No more than the caller's limits allow. */
        ANY,
        /** One tenant's part of the collection that its path names, if the caller is limited to a tenant. */
        TENANT,
        /** All of the collection that its path names. */
        COLLECTION,
        SERVER
    }

    final Access access;
    final Scope scope;

    Permission(Access access, Scope scope) {
        this.access = access;
        this.scope = scope;
    }

    /**
     * Returns the limit that denies a caller this permission, or null if it has the permission. This assumes that its
     * grant covers the collection in the path. The result depends only on the caller, so it reveals nothing else.
     */
    @Nullable
    String deniedBy(Caller caller) {
        Grant grant = caller.grant();
        if (this == CLUSTER) {
            return "only the cluster key does";
        }
        if (grant.access().compareTo(access) < 0) {
            return "it has " + label(grant.access()) + " access, and the call needs " + label(access);
        }
        if (grant.tenant() != null && (scope == Scope.COLLECTION || scope == Scope.SERVER)) {
            return "it is limited to a tenant";
        }
        if (grant.collections() != null && scope == Scope.SERVER) {
            return "it is limited to some collections";
        }
        if (this == MANAGE_KEYS && !caller.managesKeys()) {
            return caller.rate() != null ? "it has a rate limit" : "it has an expiry";
        }
        return null;
    }

    private static String label(Access access) {
        return access.name().toLowerCase(Locale.ROOT);
    }
}
