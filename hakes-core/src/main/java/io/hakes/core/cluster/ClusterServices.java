package io.hakes.core.cluster;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.catalog.Registry;
import io.hakes.core.catalog.RegistryEntry;
import io.hakes.core.log.WriteLog;
import io.hakes.core.member.Membership;
import java.util.function.Supplier;

/**
 * The services through which the roles of a database coordinate: the log, the registry and the membership. They are
 * backed by files and memory in a standalone server, and by Redis in a cluster.
 *
 * @param log the collections' logs
 * @param registry the catalog and the jobs
 * @param membership the nodes
 * @param address this process's base URL, known once it listens
 * @param catalog the registry's catalog, of which a process keeps one parsed copy
 */
public record ClusterServices(
        WriteLog log,
        Registry registry,
        Membership membership,
        Supplier<String> address,
        RegistryEntry<Catalog> catalog) {
    public ClusterServices(WriteLog log, Registry registry, Membership membership, Supplier<String> address) {
        this(log, registry, membership, address, Catalog.in(registry));
    }

    /**
     * Tells whether a collection has been dropped, given a catalog that has just been read. The catalog lists only the
     * latest drops, so the log is asked about older ones. Blocks.
     */
    public boolean isDropped(String collection, Catalog names) {
        return names.dropped().contains(collection)
                || (names.hasForgottenDrops()
                        && !names.holds(collection)
                        && log.wasDropped(collection).blockOptional().orElseThrow());
    }
}
