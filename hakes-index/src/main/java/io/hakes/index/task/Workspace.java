package io.hakes.index.task;

/** The heap that a build or a training may fill with samples. With less, it works from fewer. */
public final class Workspace {
    private static final long MOST_BYTES = 256L << 20;

    /** A sixth of the heap, up to the size beyond which more samples gain little. */
    public static final long BYTES = Math.min(MOST_BYTES, Runtime.getRuntime().maxMemory() / 6);

    /** The same, as a number of floats. */
    public static final int FLOATS = (int) (BYTES / Float.BYTES);

    private Workspace() {}
}
