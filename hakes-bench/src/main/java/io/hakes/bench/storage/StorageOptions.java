package io.hakes.bench.storage;

import static io.hakes.bench.harness.Arguments.require;

import io.hakes.bench.harness.server.RequestEncoder;
import java.time.Duration;
import picocli.CommandLine.Option;

/** The sizes of the parts of {@link StorageCommand}. */
final class StorageOptions {
    /** A train job tunes on two fifths of its queries, and only if those are at least 300. */
    private static final int LEAST_JOB_QUERIES = 1000;

    private static final String DEFAULT = " Default: ${DEFAULT-VALUE}.";

    @Option(names = "--large-points", paramLabel = "N", description = "Points in the large collection." + DEFAULT)
    int largePoints = 10_000_000;

    @Option(names = "--large-heap", paramLabel = "SIZE", description = "The heap for large and overwrite." + DEFAULT)
    String largeHeap = "3g";

    @Option(names = "--job-queries", paramLabel = "N", description = "Real queries to train and tune on." + DEFAULT)
    int jobQueries = 2000;

    @Option(names = "--test-queries", paramLabel = "N", description = "Real queries that measure recall." + DEFAULT)
    int testQueries = 500;

    @Option(names = "--collections", paramLabel = "N", description = "Collections on a standalone server." + DEFAULT)
    int collections = 10_000;

    @Option(names = "--cluster-collections", paramLabel = "N", description = "Collections in a cluster." + DEFAULT)
    int clusterCollections = 2000;

    @Option(names = "--collections-heap", paramLabel = "SIZE", description = "Each server's heap for those." + DEFAULT)
    String collectionsHeap = "1g";

    @Option(names = "--idle", paramLabel = "SECONDS", description = "How long an idle server is watched." + DEFAULT)
    int idleSeconds = 20;

    @Option(names = "--restarts", paramLabel = "N", description = "Restarts of each kind." + DEFAULT)
    int restarts = 3;

    @Option(names = "--overwrite-points", paramLabel = "N", description = "Points, of which 1%% change." + DEFAULT)
    int overwritePoints = 1_000_000;

    Duration idle() {
        return Duration.ofSeconds(idleSeconds);
    }

    void validate() {
        int tenBatches = 10 * RequestEncoder.LOAD_BATCH;
        require(largePoints > 0 && largePoints % tenBatches == 0, "--large-points must be a multiple of " + tenBatches);
        require(overwritePoints >= tenBatches, "--overwrite-points must be at least " + tenBatches);
        require(jobQueries >= LEAST_JOB_QUERIES, "--job-queries must be at least " + LEAST_JOB_QUERIES);
        require(testQueries > 0 && testQueries <= 1000, "--test-queries must be from 1 to 1000");
        require(collections > 0 && clusterCollections > 0, "the numbers of collections must be positive");
        require(idleSeconds > 0 && restarts > 0, "--idle and --restarts must be positive");
    }
}
