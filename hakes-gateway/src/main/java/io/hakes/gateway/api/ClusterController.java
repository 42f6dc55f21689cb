package io.hakes.gateway.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hakes.core.collection.Role;
import io.hakes.core.member.Member;
import io.hakes.core.member.Node;
import io.hakes.core.member.Presence;
import io.hakes.core.member.ReplicaStatus;
import io.hakes.index.kernel.Kernels;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** Shows the nodes. A standalone server shows its three roles. */
@RestController
final class ClusterController {
    private final Presence presence;

    /** {@code lag} is in writes, on the collection where the node is furthest behind. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    record NodeView(
            Role role,
            @Nullable Integer group,
            @Nullable Integer shard,
            String address,
            boolean ready,
            long lag,
            long points,
            long bytes,
            String kernel,
            @Nullable String problem) {}

    record ClusterView(List<NodeView> nodes, String kernel) {}

    ClusterController(Presence presence) {
        this.presence = presence;
    }

    @GetMapping("/v1/cluster")
    Mono<ClusterView> getCluster() {
        return presence.refresh()
                .map(members -> new ClusterView(
                        members.stream()
                                // A gateway that has gone leaves nothing to be missed.
                                .filter(member ->
                                        member.present() || member.node().role() != Role.GATEWAY)
                                .sorted(Comparator.comparing(
                                        Member::node,
                                        Comparator.comparing(Node::role)
                                                .thenComparingInt(Node::number)
                                                .thenComparing(Node::address)))
                                .map(ClusterController::view)
                                .toList(),
                        Kernels.get().name()));
    }

    private static NodeView view(Member member) {
        Node node = member.node();
        Optional<String> problem = node.replicas().stream()
                .flatMap(replica -> Stream.concat(
                        Stream.ofNullable(replica.problem()), Stream.ofNullable(replica.checkpointProblem())))
                .findFirst()
                .or(() -> Optional.ofNullable(node.problem()));
        return new NodeView(
                node.role(),
                node.role() == Role.FILTER ? node.number() : null,
                node.role() == Role.REFINE ? node.number() : null,
                node.address(),
                member.present() && node.ready(),
                node.replicas().stream().mapToLong(ReplicaStatus::lag).max().orElse(0),
                node.totalSize().points(),
                node.totalSize().bytes(),
                node.kernel(),
                member.present() ? problem.orElse(null) : "its lease has ended");
    }
}
