package io.hakes.bench.harness.server;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/**
 * The data set in one collection that is built, trained and tuned once, so that every server of a checkout has the same
 * index. Each checkout builds its own, since an earlier release cannot read what a later one writes.
 */
public final class TrainedCollection {
    public static final String NAME = CollectionClient.DEFAULT_NAME;

    private TrainedCollection() {}

    /** Returns the kept data directory of a standalone server that holds it. */
    public static Path directory(Testbed testbed) throws IOException {
        return directory(testbed, ServerLauncher.current(testbed));
    }

    private static Path directory(Testbed testbed, ServerLauncher launcher) throws IOException {
        return testbed.kept(launcher.name() + "-standalone", data -> {
            Server server = launcher.standalone(data);
            CollectionClient collection = server.collection(NAME);
            collection.create(testbed.set(), CollectionClient.NO_MAINTENANCE);
            server.load(collection, testbed.set().base().length);
            collection.runJob(Map.of("type", "build", "train", true));
            collection.runJob("checkpoint");
            server.stop();
        });
    }

    /** Starts a standalone server on a copy of that directory. */
    public static Server serve(Testbed testbed, ServerLauncher launcher) throws IOException {
        return launcher.standalone(testbed.scratchCopy(directory(testbed, launcher)));
    }

    /** Returns its kept backup. */
    public static Path backup(Testbed testbed, ServerLauncher launcher) throws IOException {
        return testbed.kept(launcher.name() + "-backup.hakes", file -> {
            Server server = serve(testbed, launcher);
            server.collection(NAME).backUp(file);
            server.stop();
        });
    }
}
