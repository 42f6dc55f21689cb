package io.hakes.gateway;

import io.hakes.core.member.Presence;
import io.hakes.core.member.Routine;
import io.hakes.core.member.Service;
import io.hakes.gateway.backup.Drafts;
import io.hakes.gateway.job.JobRunner;
import io.hakes.gateway.maintain.Maintainer;
import io.hakes.gateway.recall.RecallMonitor;
import io.hakes.gateway.route.Directory;
import java.util.Optional;

/** Runs what a gateway does when no request asks it to. */
final class Gateway implements Service {
    private final Presence presence;
    private final JobRunner runner;
    private final Routine refreshing;
    private final Routine maintaining;
    private final Routine measuring;
    private final Routine sweeping;

    Gateway(
            Presence presence,
            Directory directory,
            JobRunner runner,
            Maintainer maintainer,
            RecallMonitor monitor,
            Drafts drafts) {
        sweeping = new Routine("drafts", Routine.BEAT.multipliedBy(4), drafts::sweep);
        measuring = new Routine("recall", Routine.BEAT, monitor::measure);
        this.presence = presence;
        this.runner = runner;
        refreshing = new Routine(
                "directory", Routine.BEAT, () -> directory.heads().then().block());
        maintaining = new Routine("maintenance", Routine.BEAT.multipliedBy(2), maintainer::lookAround);
    }

    @Override
    public void join() {
        presence.start();
        refreshing.start();
        runner.start();
        maintaining.start();
        measuring.start();
        sweeping.start();
    }

    @Override
    public Optional<String> unreadiness() {
        return presence.members().isEmpty()
                ? Optional.of("the gateway has not joined the cluster yet")
                : Optional.empty();
    }

    @Override
    public void leave() {
        maintaining.close();
        measuring.close();
        sweeping.close();
        runner.stop();
        presence.close();
    }

    @Override
    public void close() {
        refreshing.close();
    }
}
