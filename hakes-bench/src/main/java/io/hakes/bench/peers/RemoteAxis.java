package io.hakes.bench.peers;

import io.hakes.bench.peers.engine.EffortAxis;
import io.hakes.bench.peers.input.GroundTruth;
import io.hakes.bench.peers.input.MappedPoints.Queries;
import io.hakes.bench.peers.measure.EffortSample;
import io.hakes.bench.peers.measure.EngineDriver;
import io.hakes.bench.peers.measure.EngineProcess;
import io.hakes.bench.peers.measure.Sweep;
import io.hakes.bench.peers.measure.Timing;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;

/** One {@link EffortAxis} of an engine that runs in another process. A sweep sees only its validation queries. */
record RemoteAxis(EngineProcess process, EngineDriver.Built built, EffortAxis axis, GroundTruth validation)
        implements Sweep.Probe {
    static final int CORES = Runtime.getRuntime().availableProcessors();

    @Override
    public int[] efforts() {
        return axis.efforts();
    }

    @Override
    public EffortSample measure(int effort) {
        return sample(effort, Queries.VALIDATION, validation);
    }

    EffortSample sample(int effort, Queries kind, GroundTruth truth) {
        EngineDriver.Answers answers = call((driver, own) -> driver.answer(own, effort, CORES, kind));
        return new EffortSample(effort, truth.recall(answers.rows()), answers.timing());
    }

    void warmUp(int effort, Duration time) {
        call((driver, own) -> driver.warmUp(own, Math.min(effort, own.most()), 1, time));
    }

    Timing time(int effort, int threads) {
        return call((driver, own) -> driver.time(own, effort, threads));
    }

    Timing mix(int effort, int percent, int inserts, Duration limit) {
        return call((driver, own) -> driver.mix(own, effort, CORES, percent, inserts, limit));
    }

    String label(int effort) {
        return axis.label() + "=" + effort;
    }

    /** The request is serialised, and a lambda that read the field would capture this whole record. */
    private <R> R call(AxisRequest<R> request) {
        EffortAxis own = axis;
        return process.call(driver -> request.run(driver, own));
    }

    private interface AxisRequest<R> extends Serializable {
        R run(EngineDriver driver, EffortAxis axis) throws IOException;
    }
}
