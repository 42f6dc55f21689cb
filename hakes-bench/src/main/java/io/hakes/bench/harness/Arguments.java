package io.hakes.bench.harness;

import java.util.List;

/** Checks command-line arguments. A failed check becomes a one-line error message. */
public final class Arguments {
    private Arguments() {}

    public static void require(boolean valid, String message) {
        if (!valid) {
            throw new IllegalArgumentException(message);
        }
    }

    /** Checks the values of an {@code --only} option. */
    public static void requireKnown(List<String> chosen, List<String> known) {
        require(known.containsAll(chosen), "--only takes some of " + String.join(", ", known));
    }
}
