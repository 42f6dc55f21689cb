package io.hakes.client;

import static java.util.Objects.requireNonNull;

import java.util.List;

/** A job to start. The server refuses an option that belongs to another type. */
public final class JobSpec {
    final Body body;

    private JobSpec(Body body) {
        this.body = body;
    }

    /** Builds the index anew, and reshards if {@link #sharding} is given. */
    public static JobSpec build() {
        return ofType("build");
    }

    /** Learns search parameters, and activates them if they are better. */
    public static JobSpec train() {
        return ofType("train");
    }

    /** Finds the cheapest searches that reach each recall. */
    public static JobSpec tune() {
        return ofType("tune");
    }

    /** Has the workers save their state, so that the log can be trimmed. */
    public static JobSpec checkpoint() {
        return ofType("checkpoint");
    }

    /** Succeeds once nothing that has been deleted so far is in any file or stream of the server. */
    public static JobSpec erase() {
        return ofType("erase");
    }

    /** Deletes all the points of a tenant, and then does as {@link #erase()}. */
    public static JobSpec erase(String tenant) {
        return new JobSpec(erase().body.with("tenant", requireNonNull(tenant, "tenant")));
    }

    /** For an erasure: the addresses of workers that will never come back, and so are not to be waited for. */
    public JobSpec retiredNodes(List<String> addresses) {
        return new JobSpec(body.with("retiredNodes", List.copyOf(addresses)));
    }

    /** For a build. */
    public JobSpec reducedDimension(int dimension) {
        return new JobSpec(body.with("reducedDimension", dimension));
    }

    /** For a build. */
    public JobSpec partitions(int partitions) {
        return new JobSpec(body.with("partitions", partitions));
    }

    /** For a build. */
    public JobSpec sharding(Sharding sharding) {
        return new JobSpec(body.with("sharding", sharding.body()));
    }

    /** For a build: whether it is trained and tuned before it serves. By default, if the present index is tuned. */
    public JobSpec trained(boolean first) {
        return new JobSpec(body.with("train", first));
    }

    /** For training: how many stored points stand in for queries. */
    public JobSpec samples(int samples) {
        return new JobSpec(body.with("samples", samples));
    }

    /** For training. */
    public JobSpec epochs(int epochs) {
        return new JobSpec(body.with("epochs", epochs));
    }

    /** For training and tuning: real queries, to use in place of stored points. */
    public JobSpec queries(List<float[]> queries) {
        return new JobSpec(
                body.with("queries", queries.stream().map(Json::vector).toList()));
    }

    private static JobSpec ofType(String type) {
        return new JobSpec(Body.EMPTY.with("type", type));
    }
}
