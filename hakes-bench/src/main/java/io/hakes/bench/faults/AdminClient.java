package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.Deployment;
import io.hakes.bench.faults.deployment.Reply;
import io.hakes.bench.faults.deployment.ServerProcess;
import io.hakes.index.file.DurableFiles;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/** Makes the REST calls of a database's administrator, and retries them while a fault makes them fail. */
final class AdminClient {
    static final String NAME = "ledger";
    static final String COLLECTION = "/v1/collections/" + NAME;
    static final Map<String, Object> BUILD = Map.of("type", "build", "train", false);
    static final Map<String, Object> CHECKPOINT = Map.of("type", "checkpoint");

    private final Deployment deployment;
    private final WriteScript script;

    AdminClient(Deployment deployment, WriteScript script) {
        this.deployment = deployment;
        this.script = script;
    }

    ServerProcess gateway() {
        return deployment.gateways().getFirst();
    }

    /** Creates the collection without automatic maintenance, so that the runner knows which jobs are running. */
    void create() throws IOException {
        Map<String, Object> settings = new HashMap<>(Map.of("dimension", WriteScript.DIMENSION, "metric", "l2"));
        settings.put("index", Map.of("autoMaintain", false, "partitions", 8, "reducedDimension", 8));
        if (script.hasText()) {
            settings.put("text", Map.of("language", "english"));
        }
        if (script.hasTenants()) {
            settings.put("multiTenant", true);
        }
        awaitHealthyNodes();
        Await.success("the collection exists", () -> gateway().send("PUT", COLLECTION, ServerProcess.json(settings)));
    }

    JsonNode get(String path) throws IOException {
        return Await.success(path + " answers", () -> gateway().get(path)).json();
    }

    /** Starts a job on a gateway, and returns its id. */
    String start(ServerProcess gateway, Map<String, Object> job) throws IOException {
        return Await.success("a job starts", () -> gateway.post(COLLECTION + "/jobs", job))
                .json()
                .path("id")
                .asString();
    }

    /** Runs a job until it succeeds, which on a busy machine may take more than one try. */
    void run(Map<String, Object> job) throws IOException {
        Await.until("the job " + job + " succeeds", () -> succeeds(start(gateway(), job)));
    }

    /** Waits until every job is over, and tells whether this one has succeeded. */
    boolean succeeds(String id) throws IOException {
        awaitJobs();
        return get("/v1/jobs/" + id).path("state").asString().equals("succeeded");
    }

    /** Returns how long the quickest of the builds on record took. */
    Duration buildTime() throws IOException {
        return jobs().stream()
                .filter(job -> job.path("type").asString().equals("build")
                        && job.path("state").asString().equals("succeeded"))
                .map(job -> Duration.between(
                        Instant.parse(job.path("createdAt").asString()),
                        Instant.parse(job.path("finishedAt").asString())))
                .min(Duration::compareTo)
                .orElse(Duration.ZERO);
    }

    /** Sends a write that goes through the log and changes nothing. */
    Reply probeWrite(ServerProcess gateway) {
        return gateway.post(COLLECTION + "/points/delete", script.forTenant(0, Map.of("ids", List.of("nobody"))));
    }

    /** Sends a read that needs both stages and is the last to be refused. */
    Reply probeRead(ServerProcess gateway) {
        Map<String, Object> search = Map.of("vector", new float[WriteScript.DIMENSION], "consistency", "eventual");
        return gateway.post(COLLECTION + "/search", script.forTenant(0, search));
    }

    void awaitWrites() throws IOException {
        for (ServerProcess gateway : deployment.gateways()) {
            Await.success(gateway + " takes writes", () -> probeWrite(gateway));
        }
    }

    /** Waits until no trace of a fault is left. */
    void awaitHealth() throws IOException {
        awaitHealthyNodes();
        awaitWrites();
        awaitJobs();
        for (ServerProcess node : deployment.holders()) {
            Await.until(
                    node + " holds the one collection",
                    () -> collectionsOn(node).size() == 1);
        }
    }

    /** Restores a backup, unless an earlier try has. */
    void restore(String collection, byte[] backup) throws IOException {
        Await.success(collection + " is restored", () -> {
            Reply found = gateway().get(collection);
            return found.status() == 404
                    ? gateway().send("POST", collection + "/restore", BodyPublishers.ofByteArray(backup))
                    : found;
        });
    }

    void drop(String collection) throws IOException {
        Await.until(
                collection + " is gone",
                () -> gateway()
                                .send("DELETE", collection, BodyPublishers.noBody())
                                .status()
                        == 404);
    }

    /** Returns the ids of the collections that have a folder on a node. */
    static Set<String> collectionsOn(ServerProcess node) throws IOException {
        Set<String> ids = new HashSet<>();
        for (String stage : List.of("filter", "refine")) {
            for (Path folder : DurableFiles.list(node.data().resolve(stage))) {
                ids.add(String.valueOf(folder.getFileName()));
            }
        }
        return ids;
    }

    void awaitHealthyNodes() throws IOException {
        for (ServerProcess node : deployment.nodes()) {
            node.awaitReady();
        }
        Await.until("/v1/cluster shows every node as ready and without a problem", () -> {
            JsonNode cluster = get("/v1/cluster");
            List<JsonNode> nodes = cluster.path("nodes").valueStream().toList();
            // While Redis is away, the nodes are shown as they were last seen.
            return !cluster.findValuesAsString("kind").contains("redis_unavailable")
                    && nodes.size() >= deployment.nodes().size()
                    && nodes.stream().allMatch(node -> node.path("ready").asBoolean() && !node.has("problem"));
        });
    }

    private void awaitJobs() throws IOException {
        Await.until("every job is over", () -> jobs().stream().allMatch(job -> job.hasNonNull("finishedAt")));
    }

    private List<JsonNode> jobs() throws IOException {
        return get("/v1/jobs").path("jobs").valueStream().toList();
    }
}
