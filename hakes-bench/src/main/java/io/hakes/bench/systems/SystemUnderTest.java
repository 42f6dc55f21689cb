package io.hakes.bench.systems;

import io.hakes.bench.harness.process.Programs;
import java.io.IOException;
import java.nio.file.Path;

/** One configuration of a system in the comparison. */
interface SystemUnderTest {
    /** The other systems build their HNSW graphs with these parameters. */
    int HNSW_M = 32;

    int HNSW_EF_CONSTRUCTION = 200;

    /** Ends the name of a kept index, so that a build with other parameters is not reused. */
    String HNSW_SUFFIX = "-m" + HNSW_M + "-ef" + HNSW_EF_CONSTRUCTION;

    String name();

    /** Returns the kept directory that holds its index over the corpus, building that if need be. */
    Path build() throws IOException;

    /** Starts it on a copy of that directory, with the least search effort that reaches the recall. */
    RunningSystem start() throws IOException;

    /** Finds one of a system's programs on the path. */
    static Path program(String name) throws RunningSystem.UnavailableException {
        return Programs.findOnPath(name)
                .orElseThrow(() -> new RunningSystem.UnavailableException(name + " is not on the path"));
    }
}
