package io.hakes.index.compat;

import static org.assertj.core.api.Assertions.fail;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A public interface of any kind, as lines of {@code THING: FACT}. A fact is an offer to callers, which must stay, or a
 * demand on them, which may go but comes only with a thing that is new itself.
 */
public final class Surface {
    private static final String IS = ": ";
    private static final String DEMANDS = IS + "demands ";

    private final SortedSet<String> lines = new TreeSet<>();

    public void offers(String thing, Object fact) {
        lines.add(thing + IS + fact);
    }

    public void demands(String thing, Object fact) {
        lines.add(thing + DEMANDS + fact);
    }

    public List<String> lines() {
        return List.copyOf(lines);
    }

    /** Returns what would break a caller who relies on the baseline. */
    public List<String> breaks(List<String> baseline) {
        Set<String> known = baseline.stream().map(Surface::thing).collect(Collectors.toSet());
        Stream<String> gone = baseline.stream().filter(line -> !line.contains(DEMANDS) && !lines.contains(line));
        Stream<String> demanded = lines.stream()
                .filter(line -> line.contains(DEMANDS) && known.contains(thing(line)) && !baseline.contains(line));
        return Stream.concat(gone.map("gone or changed: "::concat), demanded.map("new demand: "::concat))
                .toList();
    }

    /** Fails unless this is the committed baseline. Only a compatible change is offered as the new one. */
    public void check(String name) throws IOException {
        Path committed = Path.of("..", "compat", name).toAbsolutePath().normalize();
        Path fresh = Path.of("target", name).toAbsolutePath();
        Files.deleteIfExists(fresh);
        List<String> baseline = Files.readAllLines(committed);
        List<String> breaks = breaks(baseline);
        if (!breaks.isEmpty()) {
            fail("This breaks what compat/%s promises (see docs/formats.md):%n%s", name, String.join("\n", breaks));
        }
        if (!baseline.equals(lines())) {
            Files.write(fresh, lines);
            fail(
                    "This change is compatible. To promise it for good: cp %s %s%n%s",
                    fresh,
                    committed,
                    lines.stream().filter(line -> !baseline.contains(line)).collect(Collectors.joining("\n")));
        }
    }

    private static String thing(String line) {
        return line.split(IS, 2)[0];
    }
}
