package io.hakes.index.search;

/**
 * How far a scroll has got.
 *
 * @param after the position of the last point that it returned
 * @param begun the last write before its first page, or {@link Long#MAX_VALUE} until that page has been read
 */
public record ScrollPosition(long after, long begun) {
    public static final ScrollPosition START = new ScrollPosition(0, Long.MAX_VALUE);

    public boolean hasBegun() {
        return begun != Long.MAX_VALUE;
    }

    /** Fixes the beginning at this write, unless the scroll has begun already. */
    public ScrollPosition beginAt(long sequence) {
        return hasBegun() ? this : new ScrollPosition(after, sequence);
    }

    public ScrollPosition movedTo(long position) {
        return new ScrollPosition(position, begun);
    }
}
