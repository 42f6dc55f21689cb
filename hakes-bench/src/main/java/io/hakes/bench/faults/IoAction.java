package io.hakes.bench.faults;

import java.io.IOException;

/** Something that the runner does. */
@FunctionalInterface
interface IoAction {
    IoAction NOTHING = () -> {};

    void run() throws IOException;
}
