package io.hakes.bench.stress;

import io.hakes.bench.harness.report.Report;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.util.FileSystemUtils;

/** Collects the failed checks of a run. Any thread may add to it. */
final class Checks {
    private static final int SHOWN = 30;

    private final List<String> failures = new CopyOnWriteArrayList<>();

    void fail(String failure) {
        failures.add(failure);
    }

    void require(boolean holds, String failure) {
        if (!holds) {
            fail(failure);
        }
    }

    List<String> failures() {
        return List.copyOf(failures);
    }

    /** Prints the verdict and returns the exit status. The run's directory is kept if it failed. */
    int conclude(Path directory) throws IOException {
        if (failures.isEmpty()) {
            FileSystemUtils.deleteRecursively(directory);
            Report.line("%nPassed");
            return 0;
        }
        Report.line("%nFAILED on %d counts; data and logs are in %s", failures.size(), directory);
        failures.stream().limit(SHOWN).forEach(failure -> Report.line("  %s", failure));
        return 1;
    }
}
