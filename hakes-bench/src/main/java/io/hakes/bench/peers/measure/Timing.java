package io.hakes.bench.peers.measure;

import io.hakes.bench.harness.report.Spread;
import java.io.Serializable;
import java.util.List;

/**
 * How fast a load ran.
 *
 * @param perSecond searches and inserts together
 * @param p50Micros of the searches alone, and 0 if there were none
 * @param p99Micros likewise
 */
public record Timing(double perSecond, double p50Micros, double p99Micros) implements Serializable {

    /** The median of each figure. */
    public static Timing median(List<Timing> rounds) {
        return new Timing(
                Spread.median(rounds, Timing::perSecond),
                Spread.median(rounds, Timing::p50Micros),
                Spread.median(rounds, Timing::p99Micros));
    }

    /** The timing that lies a share of the way to another, on a logarithmic scale. */
    Timing towards(Timing other, double share) {
        return new Timing(
                perSecond * Math.pow(other.perSecond / perSecond, share),
                p50Micros * Math.pow(other.p50Micros / p50Micros, share),
                p99Micros * Math.pow(other.p99Micros / p99Micros, share));
    }
}
