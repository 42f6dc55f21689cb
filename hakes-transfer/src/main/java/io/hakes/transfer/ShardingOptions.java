package io.hakes.transfer;

import io.hakes.client.RestoreSpec;
import io.hakes.client.Sharding;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that give a restored collection its shape. */
final class ShardingOptions {
    @Option(
            names = "--policy",
            paramLabel = "POLICY",
            converter = PolicyName.class,
            description = "How vectors are spread over shards: id or ivf (default: the backup's).")
    @Nullable
    Policy policy;

    @Option(names = "--refine-shards", paramLabel = "N", description = "Default: as many as have workers.")
    @Nullable
    Integer refineShards;

    @Option(names = "--filter-groups", paramLabel = "N", description = "Default: as many as have workers.")
    @Nullable
    Integer filterGroups;

    /** The client's policies, less the one that stands for an unknown answer. */
    enum Policy {
        ID,
        IVF
    }

    /** Reads {@code --policy}. */
    static final class PolicyName extends LowerCaseName<Policy> {
        PolicyName() {
            super(Policy.class);
        }
    }

    RestoreSpec applyTo(RestoreSpec backup) {
        RestoreSpec spec = policy == null ? backup : backup.policy(Sharding.Policy.valueOf(policy.name()));
        spec = refineShards == null ? spec : spec.refineShards(refineShards);
        return filterGroups == null ? spec : spec.filterGroups(filterGroups);
    }
}
