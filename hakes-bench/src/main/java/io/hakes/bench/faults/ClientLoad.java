package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.Deployment;
import io.hakes.bench.faults.deployment.Reply;
import io.hakes.bench.faults.deployment.ServerProcess;
import io.hakes.bench.faults.history.Event;
import io.hakes.bench.faults.history.Event.Level;
import io.hakes.bench.faults.history.Event.Outcome;
import io.hakes.bench.faults.history.History;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/** The load during a run: a writer for each {@link WriteScript lane}, and some readers. One thread controls them. */
final class ClientLoad {
    private static final int READERS = 8;

    /** An append of a gateway that has died may reach Redis for this long, so its lane waits. */
    private static final Duration APPEND_WINDOW = Duration.ofSeconds(11);

    private final Deployment deployment;
    private final WriteScript script;
    private final ReadClient reads;
    private final History history;
    private final List<Writer> lanes = IntStream.rangeClosed(0, WriteScript.ERASED_LANE)
            .mapToObj(Writer::new)
            .toList();
    private final ClientPool writers;
    private final ClientPool readers;
    private volatile boolean finishing;

    /** {@code rate} is that of the writes, and about that of the reads, in a second. */
    ClientLoad(Deployment deployment, WriteScript script, ReadClient reads, History history, int rate) {
        this.deployment = deployment;
        this.script = script;
        this.reads = reads;
        this.history = history;
        writers =
                new ClientPool(WriteScript.LANES, rate, lane -> lanes.get(lane).step(), history);
        readers = new ClientPool(READERS, Math.ceilDiv(rate, 2), this::read, history);
    }

    /** Makes the first write of each lane but the one that is erased. */
    void fill() throws IOException {
        for (Writer lane : lanes.subList(0, WriteScript.LANES)) {
            lane.writeUntilAcknowledged();
        }
    }

    /** Fills the tenant that is to be erased, and returns the request for the job that erases it. */
    Map<String, Object> fillErasedTenant() throws IOException {
        Writer lane = lanes.get(WriteScript.ERASED_LANE);
        lane.writeUntilAcknowledged();
        return script.request(lane.number, lane.acknowledged + 1).body();
    }

    /** Records that the erase job is about to start. Reads may show the tenant's points or none, until it succeeds. */
    void erasureSent() {
        int version = lanes.get(WriteScript.ERASED_LANE).acknowledged + 1;
        history.add(
                new Event.WriteSent(WriteScript.ERASED_LANE, version, script.change(WriteScript.ERASED_LANE, version)));
    }

    /** A job's success makes no promise to a session or a {@code minSequence}, so it names no gateway or sequence. */
    void erasureSucceeded() {
        lanes.get(WriteScript.ERASED_LANE).acknowledged++;
        history.add(new Event.WriteCompleted(WriteScript.ERASED_LANE, "", Outcome.ACKNOWLEDGED, Long.MAX_VALUE, ""));
    }

    void start() {
        readers.start();
        startWriting();
    }

    void startWriting() {
        finishing = false;
        writers.start();
    }

    /**
     * Stops the writers once each has had its last write acknowledged, and returns the lanes' versions. Nothing is
     * appended to the log afterwards.
     */
    List<Integer> finishWriting() throws IOException {
        finishing = true;
        writers.stop();
        Await.until("every write is acknowledged", () -> {
            lanes.forEach(Writer::step);
            return lanes.stream().noneMatch(lane -> lane.needsRetry);
        });
        deleteExpired();
        return versions();
    }

    /** Stops all clients, without retrying the writes that have failed. */
    void stop() throws IOException {
        writers.stop();
        readers.stop();
    }

    /** Returns the last acknowledged version of each lane. */
    List<Integer> versions() {
        return lanes.stream().map(lane -> lane.acknowledged).toList();
    }

    /** Starts again after a loss of data. The writes after these versions are sent again. */
    void startFrom(List<Integer> versions) {
        history.add(new Event.Recovered(versions));
        lanes.forEach(lane -> lane.goBackTo(versions.get(lane.number)));
        start();
    }

    /** A gateway would otherwise delete them in the background, at a time that the runner cannot know. */
    private void deleteExpired() throws IOException {
        for (int tenant = 0; tenant < script.tenants(); tenant++) {
            List<String> ids = new ArrayList<>();
            for (Writer lane : lanes) {
                if (script.tenantOf(lane.number) == tenant) {
                    ids.addAll(script.expiredIds(lane.number, lane.acknowledged));
                }
            }
            Map<String, Object> request = script.forTenant(tenant, Map.of("ids", ids));
            if (!ids.isEmpty()) {
                Await.success(
                        "the expired points are deleted",
                        () -> any(deployment.gateways()).post(AdminClient.COLLECTION + "/points/delete", request));
            }
        }
    }

    /** Each reader uses one gateway, so that a paused gateway does not block all of them. */
    private void read(int reader) {
        ServerProcess gateway =
                deployment.gateways().get(reader % deployment.gateways().size());
        Level level = any(List.of(Level.values()));
        if (ThreadLocalRandom.current().nextInt(4) == 0) {
            reads.nearest(gateway, level);
        } else {
            reads.lane(any(lanes).number, gateway, level, 0);
        }
    }

    private static <T> T any(List<T> choices) {
        return choices.get(ThreadLocalRandom.current().nextInt(choices.size()));
    }

    /** Writes one lane. One thread at a time uses it: its own or, while the pool is stopped, the controller. */
    private final class Writer {
        private final int number;
        private int acknowledged;

        /** Whether the next version has been tried, and must be repeated. */
        private boolean needsRetry;

        private boolean inDoubt;
        private long pausedUntil = System.nanoTime();

        Writer(int number) {
            this.number = number;
        }

        void step() {
            if (System.nanoTime() - pausedUntil < 0 || (finishing && !needsRetry)) {
                return;
            }
            // Read first, because the retry would hide a batch that had been applied in part.
            inDoubt = inDoubt && !reads.lane(number, any(deployment.gateways()), Level.STRONG, 0);
            if (!inDoubt) {
                write(any(deployment.gateways()), acknowledged + 1);
            }
        }

        void writeUntilAcknowledged() throws IOException {
            int before = acknowledged;
            Await.until("a write to lane " + number + " is acknowledged", () -> {
                step();
                return acknowledged > before;
            });
        }

        void goBackTo(int version) {
            acknowledged = version;
            needsRetry = inDoubt = false;
        }

        private void write(ServerProcess gateway, int version) {
            WriteScript.Request request = script.request(number, version);
            history.add(new Event.WriteSent(number, version, script.change(number, version)));
            Reply reply = gateway.post(AdminClient.COLLECTION + request.path(), request.body());
            Outcome outcome = switch (reply.status()) {
                case 200 -> Outcome.ACKNOWLEDGED;
                case 429, Reply.NOT_SENT -> Outcome.REFUSED;
                case 503 -> Outcome.FAILED;
                default -> Outcome.UNKNOWN;
            };
            long sequence = reply.isOk() ? reply.json().path("sequence").asLong() : 0;
            history.add(new Event.WriteCompleted(number, gateway.toString(), outcome, sequence, reply.toString()));
            if (!reply.isOk() && !reply.isExpectedUnderFault()) {
                history.add(new Event.Unexpected("a write to lane " + number + " was answered with " + reply));
            }
            needsRetry = !reply.isOk();
            inDoubt = needsRetry && outcome != Outcome.REFUSED;
            if (reply.isOk()) {
                acknowledged = version;
                readBack(gateway, sequence);
            } else if (outcome == Outcome.UNKNOWN && !deployment.isStandalone()) {
                pausedUntil = System.nanoTime() + APPEND_WINDOW.toNanos();
            }
        }

        /** Replicas are likeliest to lack a write right after it. */
        private void readBack(ServerProcess gateway, long sequence) {
            switch (ThreadLocalRandom.current().nextInt(6)) {
                case 0 -> reads.lane(number, gateway, Level.SESSION, 0);
                case 1 -> reads.lane(number, any(deployment.gateways()), Level.STRONG, 0);
                case 2 -> reads.lane(number, any(deployment.gateways()), Level.EVENTUAL, sequence);
                default -> {}
            }
        }
    }
}
