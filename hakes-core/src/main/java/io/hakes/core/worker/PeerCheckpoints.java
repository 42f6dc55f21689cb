package io.hakes.core.worker;

import io.hakes.core.collection.StreamId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/**
 * The interface through which a worker lists and downloads the checkpoint files of other workers, so that this package
 * does not depend on HTTP. {@code CheckpointClient} implements it. Its methods block.
 */
public interface PeerCheckpoints {

    List<String> files(String address, String collection, StreamId stream);

    /** Copies one file, atomically and durably. */
    void download(String address, String collection, StreamId stream, String file, Path to) throws IOException;
}
