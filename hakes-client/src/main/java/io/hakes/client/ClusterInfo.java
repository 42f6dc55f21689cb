package io.hakes.client;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The nodes that a gateway knows of, and its own kernel. A standalone server shows its three roles. */
public record ClusterInfo(List<Node> nodes, String kernel) {

    /**
     * {@code role} is {@code gateway}, {@code filter} (with a {@code group}) or {@code refine} (with a {@code shard}).
     * {@code lag} is in writes; {@code points} and {@code bytes} are what it holds of all collections.
     */
    public record Node(
            String role,
            @Nullable Integer group,
            @Nullable Integer shard,
            String address,
            boolean ready,
            long lag,
            String kernel,
            @Nullable String problem,
            long points,
            long bytes) {}
}
