package io.hakes.bench.peers;

import io.hakes.bench.peers.engine.Dial;
import io.hakes.bench.peers.input.Points.Queries;
import io.hakes.bench.peers.input.Truth;
import io.hakes.bench.peers.measure.Child;
import io.hakes.bench.peers.measure.Sample;
import io.hakes.bench.peers.measure.Sweep;
import io.hakes.bench.peers.measure.Timing;
import io.hakes.bench.peers.measure.Worker;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;

/** A dial of one built engine, turned from outside its process. As a probe it knows only the validation queries. */
record Knob(Child child, Worker.Built built, Dial dial, Truth validation) implements Sweep.Probe {
    static final int CORES = Runtime.getRuntime().availableProcessors();

    @Override
    public int[] efforts() {
        return dial.efforts();
    }

    @Override
    public Sample measure(int effort) {
        return sample(effort, Queries.VALIDATION, validation);
    }

    Sample sample(int effort, Queries kind, Truth truth) {
        Worker.Answers answers = call((worker, own) -> worker.answer(own, effort, CORES, kind));
        return new Sample(effort, truth.recall(answers.rows()), answers.timing());
    }

    void warmUp(int effort, Duration time) {
        call((worker, own) -> worker.warmUp(own, Math.min(effort, own.most()), 1, time));
    }

    Timing time(int effort, int threads) {
        return call((worker, own) -> worker.time(own, effort, threads));
    }

    Timing mix(int effort, int percent, int inserts, Duration limit) {
        return call((worker, own) -> worker.mix(own, effort, CORES, percent, inserts, limit));
    }

    String label(int effort) {
        return dial.label() + "=" + effort;
    }

    /** A lambda that read the field would take this whole record with it. */
    private <R> R call(Turn<R> turn) {
        Dial own = dial;
        return child.call(worker -> turn.run(worker, own));
    }

    private interface Turn<R> extends Serializable {
        R run(Worker worker, Dial dial) throws IOException;
    }
}
