package io.hakes.index.metadata;

/**
 * How the points of many tenants share one table. A point is stored under its tenant's name, a NUL and its own id, so a
 * tenant's points are neighbours in the order of the ids, and tenants are in the order of their names. Since a name may
 * hold any character, U+0000 in it is stored as U+0001 U+0001, and U+0001 as U+0001 U+0002.
 */
public final class TenantIds {

    private static final char END = 0;
    private static final char ESCAPE = 1;

    private TenantIds() {}

    /** Returns what the stored ids of a tenant's points start with, and no other tenant's do. */
    public static String prefixOf(String tenant) {
        StringBuilder prefix = new StringBuilder(tenant.length() + 1);
        for (int i = 0; i < tenant.length(); i++) {
            char next = tenant.charAt(i);
            if (next <= ESCAPE) {
                prefix.append(ESCAPE).append((char) (next + 1));
            } else {
                prefix.append(next);
            }
        }
        return prefix.append(END).toString();
    }

    /** Returns the tenant of a stored id, or throws an IllegalArgumentException if it names none. */
    public static String tenantOf(String storedId) {
        StringBuilder name = new StringBuilder();
        for (int i = 0, end = storedId.indexOf(END); i < end; i++) {
            name.append(storedId.charAt(i) == ESCAPE ? (char) (storedId.charAt(++i) - 1) : storedId.charAt(i));
        }
        if (name.isEmpty() || !storedId.startsWith(prefixOf(name.toString()))) {
            throw new IllegalArgumentException("an id names no tenant");
        }
        return name.toString();
    }

    /** Returns the id by which its tenant knows a stored point. */
    public static String ownId(String storedId) {
        return storedId.substring(storedId.indexOf(END) + 1);
    }
}
