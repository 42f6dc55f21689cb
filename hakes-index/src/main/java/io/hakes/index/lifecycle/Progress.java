package io.hakes.index.lifecycle;

import io.hakes.index.learn.Loss;
import java.util.function.DoubleConsumer;

/** Follows a procedure. If a method throws, the procedure ends with that exception, which is how it is cancelled. */
@FunctionalInterface
public interface Progress {
    Progress NONE = (_, _) -> {};

    /** Is told, often and on any thread, how much of the whole is done, from 0 to 1, and the name of the phase. */
    void report(double done, String phase);

    /** Is told each point of a training run's loss curve as it is reached. */
    default void loss(Loss loss) {}

    /** Starts a phase, and returns a reporter that maps the phase's own 0 to 1 onto a part of the whole. */
    default DoubleConsumer phase(String name, double from, double to) {
        report(from, name);
        return done -> report(from + done * (to - from), name);
    }
}
