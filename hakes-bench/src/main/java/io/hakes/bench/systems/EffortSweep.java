package io.hakes.bench.systems;

import io.hakes.bench.harness.report.Spread;
import io.hakes.bench.harness.server.Corpus;
import io.hakes.bench.systems.RunningSystem.UnavailableException;
import java.io.IOException;

/** Finds the least {@code ef} at which a graph index reaches a recall. */
final class EffortSweep {
    /** pgvector takes no more. */
    private static final int MAX_EF = 1000;

    private static final int FIRST_EF = 40;

    /** The sweep stops when it knows the lowest effort to one part in this many. */
    private static final int PRECISION = 30;

    /** An {@code ef}, and the recall that it reached. */
    record Effort(int ef, double recall) {}

    /** Runs all the queries. */
    interface RecallAt {
        double ef(int ef) throws IOException;
    }

    private EffortSweep() {}

    /** Doubles the effort until it is enough, and then bisects. */
    static Effort least(double target, RecallAt recallAt) throws IOException {
        int tooLittle = Corpus.K - 1;
        Effort enough = new Effort(FIRST_EF, recallAt.ef(FIRST_EF));
        while (enough.recall() < target) {
            if (enough.ef() == MAX_EF) {
                throw new UnavailableException(
                        "its recall is only " + Spread.format(enough.recall(), 4) + " at ef " + MAX_EF);
            }
            tooLittle = enough.ef();
            int ef = Math.min(2 * tooLittle, MAX_EF);
            enough = new Effort(ef, recallAt.ef(ef));
        }
        while (enough.ef() - tooLittle > Math.max(1, enough.ef() / PRECISION)) {
            int ef = (tooLittle + enough.ef()) / 2;
            Effort tried = new Effort(ef, recallAt.ef(ef));
            if (tried.recall() >= target) {
                enough = tried;
            } else {
                tooLittle = ef;
            }
        }
        return enough;
    }
}
