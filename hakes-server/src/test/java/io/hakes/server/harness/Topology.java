package io.hakes.server.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** The shapes that the API tests run against. All tests share one standalone server and one cluster. */
public enum Topology {
    STANDALONE(Map.of()),
    CLUSTER_BY_ID(Map.of("policy", "id", "refineShards", 2, "filterGroups", 1)),
    CLUSTER_BY_IVF_IN_TWO_GROUPS(Map.of("policy", "ivf", "refineShards", 2, "filterGroups", 2));

    private static final String[] EAGER = {"--hakes.upkeep.settle-time=500ms", "--hakes.upkeep.recall-budget=0.5"};
    private static final Map<Boolean, Deployment> SHARED = new HashMap<>();
    private static final List<TestCollection> CREATED = new ArrayList<>();

    private final Map<String, ?> sharding;

    Topology(Map<String, ?> sharding) {
        this.sharding = sharding;
    }

    /** Drops the collections that a test made, and stops the servers after the last test of the run. */
    public static final class Cleanup implements AfterEachCallback {
        @Override
        public void afterEach(ExtensionContext context) {
            AutoCloseable stop = () -> SHARED.values().forEach(Deployment::close);
            context.getStore(ExtensionContext.StoreScope.LAUNCHER_SESSION, ExtensionContext.Namespace.GLOBAL)
                    .getOrComputeIfAbsent(Cleanup.class, _ -> stop);
            CREATED.forEach(collection -> collection.server().get().delete(collection.path()));
            CREATED.clear();
        }
    }

    public Deployment deployment() {
        return SHARED.computeIfAbsent(this != STANDALONE, cluster -> {
            try {
                Path directory = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "deployment");
                return cluster ? Deployment.cluster(directory, 2, 3, EAGER) : Deployment.standalone(directory, EAGER);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    public Api api() {
        return deployment().api();
    }

    public Map<String, ?> sharding() {
        return sharding;
    }

    /** Creates a collection with these settings, in which no job starts by itself. */
    public TestCollection collection(Map<String, ?> settings) {
        TestCollection collection = TestCollection.create(this::api, settings, sharding);
        CREATED.add(collection);
        return collection;
    }

    public TestCollection collection(int dimension, String metric) {
        TestCollection collection = TestCollection.create(this::api, dimension, metric, sharding);
        CREATED.add(collection);
        return collection;
    }
}
