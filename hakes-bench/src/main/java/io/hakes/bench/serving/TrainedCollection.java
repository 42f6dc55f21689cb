package io.hakes.bench.serving;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/** The data set in one collection that is built, trained and tuned once, so that every server has the same index. */
public final class TrainedCollection {
    public static final String NAME = "bench";

    private TrainedCollection() {}

    /** Returns the kept data directory of a standalone server that holds it. */
    public static Path directory(Testbed testbed) throws IOException {
        return testbed.kept("standalone", data -> {
            Server server = Launcher.current(testbed).standalone(data);
            CollectionClient collection = server.collection(NAME);
            collection.create();
            collection.load(testbed.set().base().length);
            collection.runJob(Map.of("type", "build", "train", true));
            collection.runJob(Map.of("type", "checkpoint"));
            server.stop();
        });
    }

    /** Starts a standalone server on a copy of that directory. */
    public static Server serve(Testbed testbed, Launcher launcher) throws IOException {
        return launcher.standalone(testbed.scratchCopy(directory(testbed)));
    }

    /** Returns its kept backup. */
    public static Path backup(Testbed testbed) throws IOException {
        return testbed.kept("backup.hakes", file -> {
            Server server = serve(testbed, Launcher.current(testbed));
            server.collection(NAME).backUp(file);
            server.stop();
        });
    }
}
