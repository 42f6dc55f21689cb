package io.hakes.bench.faults;

import java.io.IOException;

/** A {@link Runnable} that may throw an {@link IOException}. */
@FunctionalInterface
interface IoAction {
    IoAction NOTHING = () -> {};

    void run() throws IOException;
}
