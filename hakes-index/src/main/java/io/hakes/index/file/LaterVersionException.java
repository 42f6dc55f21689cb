package io.hakes.index.file;

/**
 * Bytes with a version of their own, such as parameters or a log entry, come from a later release. That is not damage,
 * so whoever would repair or replace them must catch this first.
 */
public final class LaterVersionException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    final int version;
    final int newest;

    private LaterVersionException(String subject, int version, int newest) {
        super(subject + " has format version " + version + ", and this release reads up to " + newest);
        this.version = version;
        this.newest = newest;
    }

    /** Throws this for a later version, and a plain {@link IllegalArgumentException} for one that never was. */
    public static void check(String subject, int version, int newest) {
        if (version > newest) {
            throw new LaterVersionException(subject, version, newest);
        }
        if (version < 1) {
            throw new IllegalArgumentException(subject + " has format version " + version + ", which no release wrote");
        }
    }
}
