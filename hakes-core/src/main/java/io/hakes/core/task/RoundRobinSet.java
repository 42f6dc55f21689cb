package io.hakes.core.task;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.SequencedSet;
import java.util.Set;

/**
 * A set that returns its members in rotation, a few at a time. A poll that takes its work from one costs the same
 * however many members there are. For one thread.
 *
 * @param <T> a member
 */
public final class RoundRobinSet<T> {
    private final SequencedSet<T> members = new LinkedHashSet<>();

    /** A new member goes to the back, and a present one keeps its place. */
    public void add(T member) {
        members.add(member);
    }

    public void remove(T member) {
        members.remove(member);
    }

    /** Replaces the members. Those that were members already keep their places. */
    public void replaceWith(Set<T> present) {
        members.retainAll(present);
        members.addAll(present);
    }

    /** Returns up to {@code count} members, those that have waited longest. */
    public List<T> first(int count) {
        return members.stream().limit(count).toList();
    }

    public void moveToBack(T member) {
        members.addLast(member);
    }

    /** Returns the {@link #first} few, and moves them to the back. */
    public List<T> next(int count) {
        List<T> taken = first(count);
        taken.forEach(this::moveToBack);
        return taken;
    }
}
