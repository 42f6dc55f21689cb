package io.hakes.core.http;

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

    /** Tells whether a caller has this permission, assuming that its grant covers the collection in the path. */
    boolean isHeldBy(Caller caller) {
        Grant grant = caller.grant();
        return grant.access().compareTo(access) >= 0
                && (this != MANAGE_KEYS || caller.managesKeys())
                && switch (scope) {
                    case ANY, TENANT -> true;
                    case COLLECTION -> grant.tenant() == null;
                    case SERVER -> !grant.isConfined();
                };
    }
}
