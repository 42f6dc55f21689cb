package io.hakes.bench.systems;

import java.io.IOException;
import java.nio.file.Path;

/** One configuration of a system in the comparison. */
interface Contender {
    String name();

    /** Returns the kept directory that holds its index over the corpus, building that if need be. */
    Path build() throws IOException;

    /** Starts it on a copy of that directory, with the least search effort that reaches the recall. */
    Database start() throws IOException;
}
