package io.hakes.gateway;

import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.core.member.RoleLifecycle;
import io.hakes.core.task.PeriodicTask;
import io.hakes.gateway.access.IssuedKeys;
import io.hakes.gateway.backup.PendingRestores;
import io.hakes.gateway.health.HealthMonitor;
import io.hakes.gateway.job.JobRunner;
import io.hakes.gateway.maintain.ErasureSchedule;
import io.hakes.gateway.maintain.ExpiryCleaner;
import io.hakes.gateway.maintain.MaintenanceScheduler;
import io.hakes.gateway.recall.RecallMonitor;
import io.hakes.gateway.route.HeadRefresher;
import java.util.List;
import java.util.Optional;

/**
 * Starts and stops the gateway's background work: its heartbeat, the jobs, the health checks and the periodic tasks.
 */
final class GatewayLifecycle implements RoleLifecycle {
    private final LeaseHeartbeat heartbeat;
    private final JobRunner runner;
    private final PendingRestores pendingRestores;
    private final HealthMonitor health;
    /** Is stopped last, because the requests that are still in progress route by the cache that it refreshes. */
    private final HeadRefresher refresher;

    private final List<PeriodicTask> periodicTasks;

    GatewayLifecycle(
            LeaseHeartbeat heartbeat,
            HeadRefresher refresher,
            JobRunner runner,
            MaintenanceScheduler maintenance,
            ExpiryCleaner expiry,
            ErasureSchedule erasures,
            IssuedKeys keys,
            RecallMonitor monitor,
            PendingRestores pendingRestores,
            HealthMonitor health) {
        this.health = health;
        this.heartbeat = heartbeat;
        this.runner = runner;
        this.pendingRestores = pendingRestores;
        this.refresher = refresher;
        periodicTasks = List.of(
                new PeriodicTask("maintenance", PeriodicTask.POLL_INTERVAL.multipliedBy(2), maintenance::runRound),
                new PeriodicTask("expiry", PeriodicTask.POLL_INTERVAL.multipliedBy(4), expiry::deleteExpired),
                new PeriodicTask("erasure", PeriodicTask.POLL_INTERVAL.multipliedBy(4), erasures::requestDue),
                new PeriodicTask("keys", PeriodicTask.POLL_INTERVAL.multipliedBy(4), keys::refresh),
                new PeriodicTask("recall", PeriodicTask.POLL_INTERVAL, monitor::measure),
                new PeriodicTask("drafts", PeriodicTask.POLL_INTERVAL.multipliedBy(4), pendingRestores::sweep));
    }

    @Override
    public void join() {
        heartbeat.start();
        refresher.start();
        runner.start();
        periodicTasks.forEach(PeriodicTask::start);
        health.start();
    }

    @Override
    public Optional<String> unreadiness() {
        return heartbeat.members().isEmpty() || refresher.isStarting()
                ? Optional.of("the gateway has not joined the cluster yet")
                : Optional.empty();
    }

    @Override
    public void leave() {
        health.stop();
        pendingRestores.stop();
        periodicTasks.forEach(PeriodicTask::close);
        runner.stop();
        heartbeat.close();
    }

    @Override
    public void close() {
        refresher.stop();
    }
}
