package io.hakes.bench.systems;

import io.hakes.bench.harness.load.Protocol;
import java.io.IOException;

/**
 * A running system that holds the corpus, as a client sees it once its search effort has been chosen.
 *
 * @param name its row in the tables
 * @param setting the search effort, in its own words
 * @param recall what that effort reaches
 * @param process the server, whose descendants are charged too
 * @param port where it listens on loopback
 * @param protocol how to talk to it
 * @param commands makes its requests
 */
record RunningSystem(
        String name,
        String setting,
        double recall,
        ProcessHandle process,
        int port,
        Protocol protocol,
        Commands commands) {

    /** Makes the bytes of requests. */
    interface Commands {
        /** Asks for the ids and scores of the ten nearest points. */
        byte[] search(float[] query);

        /** Adds one point, and is answered once that is on disk. */
        byte[] insert(int row, float[] vector);
    }

    /** A system cannot take part. The message says why, in one line. */
    static final class UnavailableException extends IOException {
        private static final long serialVersionUID = 1;

        UnavailableException(String reason) {
            super(reason);
        }
    }
}
