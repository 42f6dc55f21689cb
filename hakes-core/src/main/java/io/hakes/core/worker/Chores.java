package io.hakes.core.worker;

import io.hakes.core.member.Routine;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/** One round of work for several collections, in which a failure of one holds up no other. */
final class Chores {
    private @Nullable RuntimeException firstFailure;

    void attempt(Routine.Step chore) {
        try {
            chore.run();
        } catch (IOException e) {
            note(new UncheckedIOException(e));
        } catch (RuntimeException e) {
            note(e);
        }
    }

    boolean anyFailed() {
        return firstFailure != null;
    }

    void throwFirstFailure() {
        if (firstFailure != null) {
            throw firstFailure;
        }
    }

    private void note(RuntimeException failure) {
        if (firstFailure == null) {
            firstFailure = failure;
        }
    }
}
