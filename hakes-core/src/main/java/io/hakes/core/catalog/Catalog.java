package io.hakes.core.catalog;

import static java.util.Objects.requireNonNullElse;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The database's list of collections and aliases, which share one name space. It is stored as one JSON document in the
 * {@link Registry}. Instances are not modified: each {@code with} method returns a changed copy.
 *
 * @param collections each collection's id, by name
 * @param aliases the name of each alias's collection
 * @param dropped the ids of the most recently dropped collections, oldest first. A worker deletes a collection's data
 *     only if it is listed here, or if the log confirms an older drop. So losing the catalog never makes the workers
 *     delete everything
 * @param drafts the collections that are being restored, by id, each with the node id of the gateway that fills it.
 *     Workers hold a draft like any other collection, but it has no name yet, so no request can reach it
 * @param expiring the ids of the collections that have ever had expiring points. Only these are scanned for expired
 *     points, so that the others can stay idle
 */
public record Catalog(
        Map<String, String> collections,
        Map<String, String> aliases,
        List<String> dropped,
        Map<String, String> drafts,
        Set<String> expiring) {
    /** The catalog's name in the registry. */
    public static final String DOCUMENT = "catalog";

    private static final int DROPS_REMEMBERED = 1000;

    /** Keeps the names sorted, for paging. A sorted map is also copied in linear time. */
    public Catalog {
        collections = collections instanceof NavigableMap ? collections : new TreeMap<>(collections);
        expiring = requireNonNullElse(expiring, Set.of());
    }

    public static RegistryEntry<Catalog> in(Registry registry) {
        return new RegistryEntry<>(
                registry, DOCUMENT, Catalog.class, new Catalog(Map.of(), Map.of(), List.of(), Map.of(), Set.of()));
    }

    /** Returns the id of the collection with this name or alias. */
    public Optional<String> resolve(String name) {
        return Optional.ofNullable(find(name));
    }

    /** As {@link #resolve}, with null for an unknown name. Every search calls this, so it allocates nothing. */
    public @Nullable String find(String name) {
        return collections.get(aliases.getOrDefault(name, name));
    }

    /** Returns the names and ids of the collections whose names start with a prefix and sort after {@code after}. */
    public Stream<Map.Entry<String, String>> named(String prefix, String after) {
        boolean fromPrefix = prefix.compareTo(after) > 0;
        return ((NavigableMap<String, String>) collections)
                .tailMap(fromPrefix ? prefix : after, fromPrefix).entrySet().stream()
                        .takeWhile(entry -> entry.getKey().startsWith(prefix));
    }

    /** Returns the name of the collection with this id, by a linear search. */
    public Optional<String> nameOf(String id) {
        return collections.entrySet().stream()
                .filter(entry -> entry.getValue().equals(id))
                .map(Map.Entry::getKey)
                .findFirst();
    }

    /** Returns the number of collections and drafts. */
    public int size() {
        return collections.size() + drafts.size();
    }

    /** Tells whether this is the id of a collection or a draft. */
    public boolean holds(String id) {
        return collections.containsValue(id) || drafts.containsKey(id);
    }

    /** Tells whether there may have been drops before those in {@link #dropped}. */
    public boolean hasForgottenDrops() {
        return dropped.size() >= DROPS_REMEMBERED;
    }

    /** Adds a collection, unless one of that name is there already. */
    public Catalog withCollection(String name, String id) {
        if (aliases.containsKey(name)) {
            throw ErrorCode.NAME_TAKEN.because("'" + name + "' is an alias");
        }
        return collections.containsKey(name)
                ? this
                : new Catalog(with(collections, name, id), aliases, dropped, drafts, expiring);
    }

    /** Removes a collection and its aliases. */
    public Catalog withoutCollection(String name) {
        String id = idOf(name);
        Map<String, String> remaining = new TreeMap<>(aliases);
        remaining.values().removeIf(name::equals);
        return new Catalog(with(collections, name, null), remaining, droppedWith(id), drafts, expiringWithout(id));
    }

    /** Returns the ids of all collections and drafts, which is what the workers must hold. */
    public List<String> ids() {
        return Stream.concat(collections.values().stream(), drafts.keySet().stream())
                .toList();
    }

    /** Adds a draft, after checking that the name which it will get is free. */
    public Catalog withDraft(String name, String id, String owner) {
        requireFree(name);
        return new Catalog(collections, aliases, dropped, with(drafts, id, owner), expiring);
    }

    /** Turns a draft into a collection, if its name is still free. */
    public Catalog withDraftNamed(String name, String id) {
        if (id.equals(collections.get(name))) {
            return this;
        }
        requireFree(name);
        if (!drafts.containsKey(id)) {
            throw draftGivenUp();
        }
        return new Catalog(with(collections, name, id), aliases, dropped, with(drafts, id, null), expiring);
    }

    /** Drops a draft, unless it has already become a collection. */
    public Catalog withoutDraft(String id) {
        return collections.containsValue(id) || dropped.contains(id)
                ? this
                : new Catalog(collections, aliases, droppedWith(id), with(drafts, id, null), expiringWithout(id));
    }

    /** Records that a collection or a draft is about to have expiring points. */
    public Catalog withExpiring(String id) {
        if (expiring.contains(id) || !holds(id)) {
            return this;
        }
        Set<String> more = new TreeSet<>(expiring);
        more.add(id);
        return new Catalog(collections, aliases, dropped, drafts, more);
    }

    public Catalog withAlias(String alias, String collection) {
        if (collections.containsKey(alias)) {
            throw ErrorCode.NAME_TAKEN.because("'" + alias + "' is a collection");
        }
        String target = aliases.getOrDefault(collection, collection);
        idOf(target);
        return new Catalog(collections, with(aliases, alias, target), dropped, drafts, expiring);
    }

    public Catalog withoutAlias(String alias) {
        if (!aliases.containsKey(alias)) {
            throw ErrorCode.ALIAS_NOT_FOUND.because("there is no alias '" + alias + "'");
        }
        return new Catalog(collections, with(aliases, alias, null), dropped, drafts, expiring);
    }

    public static HakesException notFound(String name) {
        return ErrorCode.COLLECTION_NOT_FOUND.because("there is no collection '" + name + "'");
    }

    public static HakesException draftGivenUp() {
        return ErrorCode.UNAVAILABLE.because(
                "the restore was given up while its gateway was out of touch; run it again");
    }

    /** Throws if a collection or an alias has this name. */
    public void requireFree(String name) {
        if (collections.containsKey(name) || aliases.containsKey(name)) {
            throw ErrorCode.NAME_TAKEN.because(
                    "'" + name + "' exists, and a restore overwrites nothing; drop it, or restore under another name");
        }
    }

    private Set<String> expiringWithout(String id) {
        Set<String> rest = new TreeSet<>(expiring);
        rest.remove(id);
        return rest;
    }

    private List<String> droppedWith(String id) {
        return Stream.concat(dropped.stream(), Stream.of(id))
                .skip(dropped.size() < DROPS_REMEMBERED ? 0 : 1)
                .toList();
    }

    private String idOf(String name) {
        if (aliases.containsKey(name)) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "'" + name + "' is an alias; use the collection's own name, '" + aliases.get(name) + "'");
        }
        return resolve(name).orElseThrow(() -> notFound(name));
    }

    private static Map<String, String> with(Map<String, String> map, String key, @Nullable String value) {
        Map<String, String> changed = new TreeMap<>(map);
        changed.compute(key, (_, _) -> value);
        return changed;
    }
}
