package io.hakes.gateway;

import io.hakes.core.member.Presence;
import io.hakes.core.member.Routine;
import io.hakes.core.member.Service;
import io.hakes.gateway.access.IssuedKeys;
import io.hakes.gateway.backup.Drafts;
import io.hakes.gateway.health.HealthMonitor;
import io.hakes.gateway.job.JobRunner;
import io.hakes.gateway.maintain.ErasureSchedule;
import io.hakes.gateway.maintain.ExpiryCleaner;
import io.hakes.gateway.maintain.Maintainer;
import io.hakes.gateway.recall.RecallMonitor;
import io.hakes.gateway.route.HeadRefresher;
import java.util.List;
import java.util.Optional;

/** Runs what a gateway does when no request asks it to. */
final class Gateway implements Service {
    private final Presence presence;
    private final JobRunner runner;
    private final Drafts drafts;
    private final HealthMonitor health;
    /** Outlasts the rest, since the requests under way still route by the directory. */
    private final HeadRefresher refresher;

    private final List<Routine> upkeep;

    Gateway(
            Presence presence,
            HeadRefresher refresher,
            JobRunner runner,
            Maintainer maintainer,
            ExpiryCleaner expiry,
            ErasureSchedule erasures,
            IssuedKeys keys,
            RecallMonitor monitor,
            Drafts drafts,
            HealthMonitor health) {
        this.health = health;
        this.presence = presence;
        this.runner = runner;
        this.drafts = drafts;
        this.refresher = refresher;
        upkeep = List.of(
                new Routine("maintenance", Routine.BEAT.multipliedBy(2), maintainer::lookAround),
                new Routine("expiry", Routine.BEAT.multipliedBy(4), expiry::deleteExpired),
                new Routine("erasure", Routine.BEAT.multipliedBy(4), erasures::requestDue),
                new Routine("keys", Routine.BEAT.multipliedBy(4), keys::refresh),
                new Routine("recall", Routine.BEAT, monitor::measure),
                new Routine("drafts", Routine.BEAT.multipliedBy(4), drafts::sweep));
    }

    @Override
    public void join() {
        presence.start();
        refresher.start();
        runner.start();
        upkeep.forEach(Routine::start);
        health.start();
    }

    @Override
    public Optional<String> unreadiness() {
        return presence.members().isEmpty() || refresher.isStarting()
                ? Optional.of("the gateway has not joined the cluster yet")
                : Optional.empty();
    }

    @Override
    public void leave() {
        health.stop();
        drafts.stop();
        upkeep.forEach(Routine::close);
        runner.stop();
        presence.close();
    }

    @Override
    public void close() {
        refresher.stop();
    }
}
