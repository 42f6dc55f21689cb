package io.hakes.core.http;

/** What a route asks of its caller. {@link RoutePermissions} gives each route one. */
public enum Permission {
    /** Nothing: the route tells nothing about the data. */
    NONE(Access.READ, Reach.ANY),
    /** The cluster key. */
    CLUSTER(Access.ADMIN, Reach.SERVER),
    /** The cluster key, or as {@link #READ_SERVER}. */
    METRICS(Access.READ, Reach.SERVER),
    /** Any key. The route shows only what is within the key's limits. */
    LIST(Access.READ, Reach.ANY),
    READ_POINTS(Access.READ, Reach.TENANT),
    WRITE_POINTS(Access.WRITE, Reach.TENANT),
    READ_COLLECTION(Access.READ, Reach.COLLECTION),
    CHANGE_COLLECTION(Access.ADMIN, Reach.COLLECTION),
    CREATE_COLLECTION(Access.ADMIN, Reach.COLLECTION),
    /** The route itself refuses a job that is outside the key's limits. */
    CANCEL_JOB(Access.ADMIN, Reach.ANY),
    READ_SERVER(Access.READ, Reach.SERVER),
    MANAGE_KEYS(Access.ADMIN, Reach.SERVER),
    /** For any route that has not been given another. */
    UNLISTED(Access.ADMIN, Reach.SERVER);

    /** How much of the server a route lays open. */
    enum Reach {
        /** No more than the caller's limits allow. */
        ANY,
        /** One tenant's part of the collection that its path names, if the caller is limited to a tenant. */
        TENANT,
        /** All of the collection that its path names. */
        COLLECTION,
        SERVER
    }

    final Access access;
    final Reach reach;

    Permission(Access access, Reach reach) {
        this.access = access;
        this.reach = reach;
    }

    /** Tells whether a caller has it, if its limits cover the collection that the path names. */
    boolean isHeldBy(Caller caller) {
        Grant grant = caller.grant();
        return grant.access().compareTo(access) >= 0
                && (this != MANAGE_KEYS || caller.managesKeys())
                && switch (reach) {
                    case ANY, TENANT -> true;
                    case COLLECTION -> grant.tenant() == null;
                    case SERVER -> !grant.isConfined();
                };
    }
}
