package io.hakes.client;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonEnumDefaultValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The health of the service and the nodes that a gateway knows of, with that gateway's own kernel, version and traffic.
 * A standalone server shows its three roles. A server of the first release reports only the nodes and the kernel.
 */
public record ClusterInfo(
        List<Node> nodes,
        String kernel,
        Status status,
        List<Problem> problems,
        @Nullable String version,
        @Nullable Traffic traffic) {

    public ClusterInfo {
        status = requireNonNullElse(status, Status.UNKNOWN);
        problems = requireNonNullElse(problems, List.of());
    }

    /** Describes a server that does not report its health. */
    public ClusterInfo(List<Node> nodes, String kernel) {
        this(nodes, kernel, Status.UNKNOWN, List.of(), null, null);
    }

    /** How well the service works. */
    public enum Status {
        HEALTHY,
        /** Something needs attention, and {@link ClusterInfo#problems} says what. */
        DEGRADED,
        /** Searches or writes fail. */
        UNAVAILABLE,
        /** The server reports none, or one that is newer than this client. */
        @JsonEnumDefaultValue
        UNKNOWN
    }

    /**
     * Something that is wrong.
     *
     * @param kind a stable name for programs to go by
     * @param collection the one collection that it concerns, or null
     * @param effect what fails and what goes on
     * @param detail the cause, and what to do
     */
    public record Problem(String kind, @Nullable String collection, String effect, String detail) {}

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
