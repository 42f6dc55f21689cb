package io.hakes.client;

import java.io.InputStream;
import java.util.function.Supplier;

/** A backup to restore, and the shape to give it. The server chooses whatever is left out. */
public final class RestoreSpec {
    final Supplier<InputStream> backup;
    final Body sharding;

    private RestoreSpec(Supplier<InputStream> backup, Body sharding) {
        this.backup = backup;
        this.sharding = sharding;
    }

    /** Takes the backup from a stream. Each attempt opens one of its own, on any thread, and closes it at its end. */
    public static RestoreSpec from(Supplier<InputStream> backup) {
        return new RestoreSpec(backup, Body.EMPTY);
    }

    /** Sets what decides a point's refine shard; the default is the backup's policy. */
    public RestoreSpec policy(Sharding.Policy policy) {
        return new RestoreSpec(backup, sharding.with("policy", Json.name(policy)));
    }

    /** Sets the number of refine shards; the default is as many as have workers. */
    public RestoreSpec refineShards(int shards) {
        return new RestoreSpec(backup, sharding.with("refineShards", shards));
    }

    /** Sets the number of filter groups; the default is as many as have workers. */
    public RestoreSpec filterGroups(int groups) {
        return new RestoreSpec(backup, sharding.with("filterGroups", groups));
    }
}
