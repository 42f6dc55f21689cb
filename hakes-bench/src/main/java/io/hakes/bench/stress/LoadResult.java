package io.hakes.bench.stress;

import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The responses to one period of load. Times are those of {@link System#nanoTime}. */
record LoadResult(long start, long end, List<Response> answers) {

    enum Outcome {
        SERVED,
        /** Answered with a 429 and a {@code Retry-After}. */
        SHED,
        /** Answered with anything else, or not at all. */
        FAILED
    }

    /** Latency counts from when a request was {@code due}, so a client that falls behind hides no wait. */
    record Response(int number, long due, long sent, long answered, Outcome outcome, String detail) {}

    Stream<Response> with(Outcome outcome) {
        return answers.stream().filter(answer -> answer.outcome() == outcome);
    }

    /** Counts only the requests that were sent before the end of the period. */
    double offeredPerSecond() {
        return perSecond(answers.stream().filter(answer -> answer.sent() - end <= 0));
    }

    double servedPerSecond() {
        return perSecond(with(Outcome.SERVED).filter(answer -> answer.answered() - end <= 0));
    }

    /** Returns a quantile of the latency of the requests with this outcome, or NaN if there were none. */
    double millis(Outcome outcome, double quantile) {
        return quantileMillis(with(outcome).mapToLong(answer -> answer.answered() - answer.due()), quantile);
    }

    /** Returns the median time from sending a request to its being served, which leaves out the client's own delay. */
    double medianServerMillis() {
        return quantileMillis(with(Outcome.SERVED).mapToLong(answer -> answer.answered() - answer.sent()), 0.5);
    }

    /** Returns how long after the end the last response came. */
    double backlogMillis() {
        return answers.stream().mapToLong(answer -> answer.answered() - end).reduce(0, Math::max) / 1e6;
    }

    private static double quantileMillis(LongStream times, double quantile) {
        long[] nanos = times.sorted().toArray();
        return nanos.length == 0 ? Double.NaN : nanos[(int) (quantile * (nanos.length - 1))] / 1e6;
    }

    private double perSecond(Stream<Response> some) {
        return some.count() * 1e9 / (end - start);
    }
}
