package io.hakes.core.collection;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Identifies a stream: the part of a collection's log that one filter group or one refine shard follows.
 *
 * @param role which stage
 * @param number the group or the shard
 * @param birth the generation that opened the stream. A shard that is removed and added again thus gets a new stream
 */
public record StreamId(Role role, int number, int birth) {

    private static final Pattern NAME = Pattern.compile("[a-z]+-\\d+\\.(\\d{1,9})");

    /** Returns the birth in a stream's {@link #name}, or 0 for any other text. */
    public static int birthIn(String name) {
        Matcher matcher = NAME.matcher(name);
        return matcher.matches() ? Integer.parseInt(matcher.group(1)) : 0;
    }

    /** Returns the name used in keys and paths, such as {@code refine-1.0}. */
    public String name() {
        return role.label() + "-" + number + "." + birth;
    }

    /** Returns the name used in messages, such as {@code refine shard 1}. */
    public String label() {
        return label(role, number);
    }

    public static String label(Role role, int number) {
        return role.label() + (role == Role.FILTER ? " group " : " shard ") + number;
    }
}
