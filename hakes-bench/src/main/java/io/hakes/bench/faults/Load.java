package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.Node;
import io.hakes.bench.faults.deployment.Reply;
import io.hakes.bench.faults.deployment.Rig;
import io.hakes.bench.faults.history.Event;
import io.hakes.bench.faults.history.Event.Level;
import io.hakes.bench.faults.history.Event.Outcome;
import io.hakes.bench.faults.history.History;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/** The clients: a writer for each lane, and some readers. One thread controls them. */
final class Load {
    private static final int READERS = 8;

    /** An append of a gateway that has died may reach Redis for this long, so its lane waits. */
    private static final Duration APPEND_WINDOW = Duration.ofSeconds(11);

    private final Rig rig;
    private final Script script;
    private final Reads reads;
    private final History history;
    private final List<Writer> lanes =
            IntStream.range(0, Script.LANES).mapToObj(Writer::new).toList();
    private final Crew writers;
    private final Crew readers;
    private volatile boolean finishing;

    /** {@code rate} is that of the writes, and about that of the reads, in a second. */
    Load(Rig rig, Script script, Reads reads, History history, int rate) {
        this.rig = rig;
        this.script = script;
        this.reads = reads;
        this.history = history;
        writers = new Crew(Script.LANES, rate, lane -> lanes.get(lane).step(), history);
        readers = new Crew(READERS, Math.ceilDiv(rate, 2), this::read, history);
    }

    /** Makes each lane's first write. */
    void fill() throws IOException {
        for (Writer lane : lanes) {
            Await.until("the first writes are acknowledged", () -> {
                lane.step();
                return lane.acknowledged > 0;
            });
        }
    }

    void start() {
        readers.start();
        startWriting();
    }

    void startWriting() {
        finishing = false;
        writers.start();
    }

    /** Stops the writers once each has had its last write acknowledged, and returns the lanes' versions. */
    List<Integer> finishWriting() throws IOException {
        finishing = true;
        writers.stop();
        Await.until("every write is acknowledged", () -> {
            lanes.forEach(Writer::step);
            return lanes.stream().noneMatch(lane -> lane.open);
        });
        return versions();
    }

    /** Stops all clients, and leaves the writes that have failed. */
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

    /** A reader keeps to one gateway, so that a paused one does not hold them all. */
    private void read(int reader) {
        Node gateway = rig.gateways().get(reader % rig.gateways().size());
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

    /** Writes one lane. It is used by one thread at a time: its own or, while the crew is stopped, the controller. */
    private final class Writer {
        private final int number;
        private int acknowledged;

        /** Whether the next version has been tried, and must be repeated. */
        private boolean open;

        private boolean inDoubt;
        private long restUntil = System.nanoTime();

        Writer(int number) {
            this.number = number;
        }

        void step() {
            if (System.nanoTime() - restUntil < 0 || (finishing && !open)) {
                return;
            }
            // The repeat would cover up a batch that had been applied in part.
            inDoubt = inDoubt && !reads.lane(number, any(rig.gateways()), Level.STRONG, 0);
            if (!inDoubt) {
                write(any(rig.gateways()), acknowledged + 1);
            }
        }

        void goBackTo(int version) {
            acknowledged = version;
            open = inDoubt = false;
        }

        private void write(Node gateway, int version) {
            Script.Request request = script.request(number, version);
            history.add(new Event.Sent(number, version, script.change(number, version)));
            Reply reply = gateway.post(Operator.COLLECTION + request.path(), request.body());
            Outcome outcome = switch (reply.status()) {
                case 200 -> Outcome.ACKNOWLEDGED;
                case 429, Reply.NOT_SENT -> Outcome.REFUSED;
                case 503 -> Outcome.FAILED;
                default -> Outcome.UNKNOWN;
            };
            long sequence = reply.isOk() ? reply.json().path("sequence").asLong() : 0;
            history.add(new Event.Answered(number, gateway.toString(), outcome, sequence, reply.toString()));
            if (!reply.isOk() && !reply.isExcused()) {
                history.add(new Event.Unexpected("a write to lane " + number + " was answered with " + reply));
            }
            open = !reply.isOk();
            inDoubt = open && outcome != Outcome.REFUSED;
            if (reply.isOk()) {
                acknowledged = version;
                readBack(gateway, sequence);
            } else if (outcome == Outcome.UNKNOWN && !rig.isStandalone()) {
                restUntil = System.nanoTime() + APPEND_WINDOW.toNanos();
            }
        }

        /** Replicas are likeliest to lack a write right after it. */
        private void readBack(Node gateway, long sequence) {
            switch (ThreadLocalRandom.current().nextInt(6)) {
                case 0 -> reads.lane(number, gateway, Level.SESSION, 0);
                case 1 -> reads.lane(number, any(rig.gateways()), Level.STRONG, 0);
                case 2 -> reads.lane(number, any(rig.gateways()), Level.EVENTUAL, sequence);
                default -> {}
            }
        }
    }
}
