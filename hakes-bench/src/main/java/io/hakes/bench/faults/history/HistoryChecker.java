package io.hakes.bench.faults.history;

import static java.util.Objects.requireNonNull;

import io.hakes.bench.faults.history.Violation.Symptom;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Judges a history one event at a time, in the order in which they happened. For one thread. */
final class HistoryChecker {
    private final List<LaneModel> lanes;
    private final Map<Long, List<LaneModel.Start>> reads = new HashMap<>();
    private final List<Violation> violations = new ArrayList<>();

    HistoryChecker(int lanes) {
        this.lanes = Stream.generate(LaneModel::new).limit(lanes).toList();
    }

    void accept(Event event) {
        switch (event) {
            case Event.WriteSent write -> lanes.get(write.lane()).sent(write);
            case Event.WriteCompleted answer -> lanes.get(answer.lane()).answered(answer);
            case Event.ReadSent read ->
                reads.put(
                        read.read(),
                        lanes.stream().map(lane -> lane.start(read)).toList());
            case Event.ReadSucceeded seen -> judge(requireNonNull(reads.remove(seen.read())), seen);
            case Event.ReadFailed missed -> reads.remove(missed.read());
            case Event.Recovered(List<Integer> versions) ->
                IntStream.range(0, lanes.size()).forEach(lane -> lanes.get(lane).goBackTo(versions.get(lane)));
            case Event.Unexpected(String detail) -> violations.add(new Violation(Symptom.UNEXPECTED_ANSWER, detail));
            case Event.Note _ -> {}
        }
    }

    List<Violation> violations() {
        return List.copyOf(violations);
    }

    private void judge(List<LaneModel.Start> starts, Event.ReadSucceeded seen) {
        seen.lanes().forEach((lane, points) -> {
            LaneModel.Start start = starts.get(lane);
            lanes.get(lane)
                    .judge(start, points, seen.whole())
                    .ifPresent(found -> violations.add(new Violation(
                            found.symptom(), "lane " + lane + " in " + start.asked() + ": " + found.detail())));
        });
    }
}
