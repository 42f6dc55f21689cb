package io.hakes.index.fault;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiPredicate;

/** A view of real directories through which chosen steps fail, as they do on a disk that is full or dying. */
public final class FaultyDisk {
    /** What can fail. A write fails half way, and a sync loses what was written since the last. */
    public enum Step {
        WRITE,
        SYNC,
        TRUNCATE,
        RENAME,
        DELETE
    }

    /** A test of what happens when one step fails. */
    public interface Trial {
        /** Prepares, then runs {@code arm}, then does the work and checks what it left. */
        void run(FaultyDisk disk, Runnable arm) throws Exception;
    }

    private final FaultyProvider provider = new FaultyProvider(this);
    private final AtomicInteger failures = new AtomicInteger();
    private volatile BiPredicate<Step, Path> fails = (_, _) -> false;
    private volatile long usableSpace = Long.MAX_VALUE;

    /** Runs the trial with its first step failing, then its second, and so on. Returns how many steps it has. */
    public static int failEachStep(Trial trial) throws Exception {
        for (int step = 0; ; step++) {
            FaultyDisk disk = new FaultyDisk();
            AtomicInteger left = new AtomicInteger(step);
            try {
                trial.run(disk, () -> disk.failWhen((_, _) -> left.getAndDecrement() == 0));
            } catch (Exception | AssertionError e) {
                throw new AssertionError("when step " + step + " fails: " + e.getMessage(), e);
            }
            if (disk.failures.get() == 0) {
                return step;
            }
        }
    }

    /** Returns the same place, as seen through this disk. */
    public Path view(Path real) {
        return provider.wrap(real);
    }

    public void failWhen(BiPredicate<Step, Path> condition) {
        fails = condition;
    }

    public void mend() {
        fails = (_, _) -> false;
    }

    public void setUsableSpace(long bytes) {
        usableSpace = bytes;
    }

    long usableSpace() {
        return usableSpace;
    }

    void take(Step step, Path file) throws IOException {
        if (fails.test(step, file)) {
            failures.incrementAndGet();
            throw new IOException(step == Step.WRITE ? "No space left on device" : "Input/output error");
        }
    }
}
