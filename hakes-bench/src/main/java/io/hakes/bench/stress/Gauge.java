package io.hakes.bench.stress;

import java.util.Locale;

/** A resource of a process, whose use must not grow during the soak. */
enum Gauge {
    /** Live objects after a full collection. For Redis, the memory that it says it uses. */
    HEAP(Unit.BYTES),
    /** Direct buffers, and rows that are not yet in a file. */
    DIRECT(Unit.BYTES),
    /** Mapped files of its data directory. */
    MAPPED(Unit.BYTES),
    /** Resident memory that no file backs, less a JVM's heap. It covers native memory that the JVM does not count. */
    ANONYMOUS(Unit.BYTES),
    /** Its data directory, with deleted files that are still mapped. */
    DISK(Unit.BYTES),
    THREADS(Unit.COUNT),
    /** Open files and sockets. */
    HANDLES(Unit.COUNT),
    MAPPINGS(Unit.COUNT),
    /** The time series that it exports. */
    METERS(Unit.COUNT);

    private final Unit unit;

    private enum Unit {
        BYTES,
        COUNT
    }

    Gauge(Unit unit) {
        this.unit = unit;
    }

    /** Returns the largest rise that counts as noise, however low the gauge is. */
    long noise() {
        return unit == Unit.BYTES ? 2_000_000 : 2;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT) + (unit == Unit.BYTES ? " MB" : "");
    }

    String show(long value) {
        return unit == Unit.BYTES
                ? String.format(Locale.ROOT, value < 99_950_000 ? "%.1f" : "%.0f", value / 1e6)
                : Long.toString(value);
    }
}
