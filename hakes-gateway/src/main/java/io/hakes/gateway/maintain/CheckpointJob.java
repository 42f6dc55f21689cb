package io.hakes.gateway.maintain;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogEntry;
import io.hakes.core.log.WriteLog;
import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.core.member.Member;
import io.hakes.core.member.NodeReport;
import io.hakes.core.member.ReplicaStatus;
import io.hakes.core.task.PeriodicTask;
import io.hakes.gateway.job.JobContext;
import io.hakes.gateway.route.CollectionRouter;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * The job that compacts and checkpoints a collection. It sends the request to every replica through the log, and then
 * polls until the replicas on all live workers have finished.
 */
final class CheckpointJob {
    private final CollectionRouter router;
    private final WriteLog log;
    private final LeaseHeartbeat heartbeat;
    private final JobContext context;

    CheckpointJob(CollectionRouter router, WriteLog log, LeaseHeartbeat heartbeat, JobContext context) {
        this.router = router;
        this.log = log;
        this.heartbeat = heartbeat;
        this.context = context;
    }

    Map<String, Object> run() {
        // The request is appended as a state change, which the log accepts even when it is full.
        long sequence = context.await(router.withHeadById(
                context.collectionId(),
                head -> router.append(LogAppend.change(head, head.state(), _ -> new LogEntry.Checkpoint()))));
        Mono<Double> poll = router.withHeadById(
                context.collectionId(),
                head -> heartbeat.refresh().flatMap(members -> done(head.state(), members, sequence)));
        for (double done = 0;
                done < 1;
                done = context.await(poll.delaySubscription(PeriodicTask.POLL_INTERVAL.dividedBy(2)))) {
            context.progress(done, "writing");
        }
        return Map.of("sequence", sequence);
    }

    /** Emits the fraction of the replicas that have finished. */
    private Mono<Double> done(CollectionState state, List<Member> members, long sequence) {
        return Flux.fromIterable(state.streams())
                .flatMap(stream -> log.checkpoints(state.id(), stream)
                        .flatMapIterable(recorded -> finished(state.id(), stream, members, recorded, sequence)))
                .collectList()
                .map(finished -> (double) Collections.frequency(finished, true) / finished.size());
    }

    /**
     * Tells, for each live replica of a stream, whether it has finished. A worker's heartbeat lists only the replicas
     * that are in use or have a problem. For an idle one, the coverage recorded in the log is used.
     */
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
            // Do not retry: the worker's next attempt skips the compaction, and would be mistaken for success.
            throw ErrorCode.INTERNAL.because("no checkpoint at " + node.address() + ": " + problem);
        }
        return replica.checkpointed() >= sequence;
    }
}
