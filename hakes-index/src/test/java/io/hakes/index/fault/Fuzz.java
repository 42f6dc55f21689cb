package io.hakes.index.fault;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import com.sun.management.ThreadMXBean;
import io.hakes.index.Seeds;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

/**
 * Feeds a parser changed copies of valid input. Each must give a value or the parser's own error, and allocate no more
 * than in proportion to its length. {@code -Dfuzz.times=100} multiplies the rounds, {@link Seeds} varies them,
 * and {@code -Dfuzz.seconds} sets when a run counts as hung.
 */
public final class Fuzz {
    static final int TIMES = Integer.getInteger("fuzz.times", 1);

    private static final int ALLOCATION_PER_BYTE = 1000;
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private final int rounds;
    private final List<byte[]> samples;
    /** The first round that showed each kind of fault, so that one run tells of them all. */
    private final Map<String, String> faults = new TreeMap<>();

    private long allowance = 1 << 20;
    private LongSupplier allocated = THREADS::getCurrentThreadAllocatedBytes;
    private volatile int round;

    /** Reads its input, and asserts whatever else should hold of the value. */
    public interface Parser {
        void parse(byte[] input) throws Exception;
    }

    public Fuzz(int rounds, List<byte[]> samples) {
        this.rounds = rounds * TIMES;
        this.samples = samples;
    }

    /** Raises what any input may allocate, for a parser with buffers of its own. */
    public Fuzz allowing(long bytes) {
        allowance = bytes;
        return this;
    }

    /** For a parser that hands work to other threads. */
    public Fuzz countingAllThreads() {
        allocated = THREADS::getTotalThreadAllocatedBytes;
        return this;
    }

    public void run(Parser parser, Class<? extends Exception> ownError) {
        run(parser, ownError::isInstance);
    }

    public void run(Parser parser, Predicate<Throwable> isOwnError) {
        samples.forEach(sample -> assertThatCode(() -> parser.parse(sample)).doesNotThrowAnyException());
        int refused = assertTimeoutPreemptively(
                Duration.ofSeconds(Long.getLong("fuzz.seconds", 120L * TIMES)),
                () -> countRefusals(parser, isOwnError),
                () -> "round " + round + " hangs with " + Seeds.flag());
        assertThat(faults.values()).as("faults with " + Seeds.flag()).isEmpty();
        assertThat(refused).as("inputs refused").isPositive();
    }

    private int countRefusals(Parser parser, Predicate<Throwable> isOwnError) {
        Mutator mutator = new Mutator(Seeds.random(1), samples);
        int refused = 0;
        for (int i = 0; i < rounds; i++) {
            round = i;
            byte[] input = mutator.next();
            long limit = allowance + (long) ALLOCATION_PER_BYTE * input.length;
            Outcome outcome = attempt(parser, input);
            if (outcome.bytes() > limit) {
                // The first time along a path also loads its classes.
                outcome = attempt(parser, input);
            }
            if (outcome.bytes() > limit) {
                note("allocates too much", outcome.bytes() + " bytes for " + input.length + ", " + outcome.error());
            }
            if (outcome.error() instanceof Throwable error) {
                refused++;
                if (error.getMessage() == null || !isOwnError.test(error)) {
                    note(error.getClass().getName() + " at " + origin(error), error.getMessage());
                }
            }
        }
        return refused;
    }

    private record Outcome(Throwable error, long bytes) {}

    private Outcome attempt(Parser parser, byte[] input) {
        long before = allocated.getAsLong();
        Throwable error = catchThrowable(() -> parser.parse(input));
        return new Outcome(error, allocated.getAsLong() - before);
    }

    private void note(String kind, String detail) {
        faults.putIfAbsent(kind, "%nround %d: %s: %.300s".formatted(round, kind, detail));
    }

    private static String origin(Throwable error) {
        return Arrays.stream(error.getStackTrace())
                .map(StackTraceElement::toString)
                .filter(frame -> frame.contains("io.hakes."))
                .findFirst()
                .orElse("no frame of ours");
    }
}
