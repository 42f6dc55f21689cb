package io.hakes.bench.harness;

import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Predicate;

/**
 * Finds the lowest search effort that is enough, by bisection on a logarithmic scale.
 *
 * @param low an effort that is assumed to be too low
 * @param high an effort above any that is worth trying
 * @param halvings how many efforts are tried
 */
public record Bisection(double low, double high, int halvings) {
    /** Returns the setting of the least effort that was tried and found enough, if any was. */
    public <T> Optional<T> least(DoubleFunction<T> setting, Predicate<T> isEnough) {
        double below = low;
        double above = high;
        Optional<T> least = Optional.empty();
        for (int i = 0; i < halvings; i++) {
            double middle = Math.sqrt(below * above);
            T tried = setting.apply(middle);
            if (isEnough.test(tried)) {
                above = middle;
                least = Optional.of(tried);
            } else {
                below = middle;
            }
        }
        return least;
    }
}
