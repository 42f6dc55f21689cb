package io.hakes.gateway.maintain;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogEntry;
import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.core.member.Member;
import io.hakes.core.member.NodeReport;
import io.hakes.core.member.PeriodicTask;
import io.hakes.core.member.ReplicaStatus;
import io.hakes.gateway.job.JobContext;
import io.hakes.gateway.route.CollectionRouter;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Asks every replica, through the log, to compact and checkpoint, and waits until those that are present have. */
final class CheckpointJob {
    private final CollectionRouter router;
    private final LeaseHeartbeat heartbeat;
    private final JobContext context;

    CheckpointJob(CollectionRouter router, LeaseHeartbeat heartbeat, JobContext context) {
        this.router = router;
        this.heartbeat = heartbeat;
        this.context = context;
    }

    Map<String, Object> run() {
        // As a change of state, the request gets into the log even when that is full.
        long sequence = context.await(router.writeById(
                context.collectionId(),
                head -> router.append(LogAppend.change(head, head.state(), _ -> new LogEntry.Checkpoint()))));
        Mono<Double> look = router.writeById(
                context.collectionId(),
                head -> heartbeat.refresh().flatMap(members -> done(head.state(), members, sequence)));
        for (double done = 0; done < 1; done = context.await(look.delaySubscription(PeriodicTask.BEAT.dividedBy(2)))) {
            context.progress(done, "writing");
        }
        return Map.of("sequence", sequence);
    }

    /** Returns the share of the replicas that have finished. */
    private Mono<Double> done(CollectionState state, List<Member> members, long sequence) {
        return Flux.fromIterable(state.streams())
                .flatMap(stream -> router.checkpoints(state.id(), stream)
                        .flatMapIterable(recorded -> finished(state.id(), stream, members, recorded, sequence)))
                .collectList()
                .map(finished -> (double) Collections.frequency(finished, true) / finished.size());
    }

    /** A node's heartbeat speaks for a replica that is in use or in trouble, and the log's record for an idle one. */
    private static List<Boolean> finished(
            String collection, StreamId stream, List<Member> members, Map<String, Long> recorded, long sequence) {
        List<Boolean> finished = members.stream()
                .filter(Member::present)
                .map(Member::node)
                .filter(node -> node.follows(collection, stream)
                        || (node.role() == stream.role() && recorded.containsKey(node.id())))
                .map(node -> node.replica(collection, stream)
                        .map(replica -> isDone(node, replica, sequence))
                        .orElse(recorded.getOrDefault(node.id(), 0L) >= sequence))
                .toList();
        if (finished.isEmpty()) {
            throw ErrorCode.UNAVAILABLE.because("no worker serves " + stream.label());
        }
        return finished;
    }

    private static boolean isDone(NodeReport node, ReplicaStatus replica, long sequence) {
        String problem = replica.problem() != null ? replica.problem() : replica.checkpointProblem();
        if (problem != null && replica.checkpointed() < sequence) {
            // Not a passing failure: the worker's next try leaves the compaction out, and would pass for success.
            throw ErrorCode.INTERNAL.because("no checkpoint at " + node.address() + ": " + problem);
        }
        return replica.checkpointed() >= sequence;
    }
}
