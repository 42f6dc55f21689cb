package io.hakes.bench.harness.report;

import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** The median and the range of one figure over several rounds. */
public record Spread(double median, double least, double most) {
    public static Spread of(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        int last = sorted.length - 1;
        return new Spread((sorted[last / 2] + sorted[sorted.length / 2]) / 2, sorted[0], sorted[last]);
    }

    /** Returns the median of one figure over the rounds. */
    public static <T> double median(List<T> rounds, ToDoubleFunction<T> figure) {
        return of(rounds.stream().mapToDouble(figure)).median();
    }

    public String median(int decimals) {
        return format(median, decimals);
    }

    /** Returns text such as "2.4 (2.1 to 2.9)". */
    public String withRange(int decimals) {
        return median(decimals) + " (" + format(least, decimals) + " to " + format(most, decimals) + ")";
    }

    public static String format(double value, int decimals) {
        return String.format(Locale.ROOT, "%,." + decimals + "f", value);
    }
}
