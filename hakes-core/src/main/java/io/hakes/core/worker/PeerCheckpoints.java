package io.hakes.core.worker;

import io.hakes.core.collection.StreamId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Lists and downloads the checkpoint files of other workers. Its methods block. */
public interface PeerCheckpoints {

    List<String> files(String address, String collection, StreamId stream);

    /** Copies one file, atomically and durably. */
    void download(String address, String collection, StreamId stream, String file, Path to) throws IOException;
}
