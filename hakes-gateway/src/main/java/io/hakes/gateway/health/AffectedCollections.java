package io.hakes.gateway.health;

import java.util.Collection;
import java.util.List;

/**
 * The collections that one fault affects. If they are few, each gets a {@link HealthProblem} of its own. Otherwise they
 * share one, so that a report stays short.
 *
 * @param names the names of the first few
 * @param count how many there are
 */
record AffectedCollections(List<String> names, int count) {
    static final int MOST_NAMED = 5;

    static AffectedCollections of(Collection<String> names) {
        return new AffectedCollections(names.stream().limit(MOST_NAMED).sorted().toList(), names.size());
    }

    /** In {@code effect}, {@code %s} stands for the collections. */
    List<HealthProblem> problems(ProblemKind kind, HealthStatus status, String effect, String detail) {
        if (count > MOST_NAMED) {
            return List.of(new HealthProblem(kind, status, null, effect.formatted(count + " collections"), detail));
        }
        return names.stream()
                .map(name -> new HealthProblem(kind, status, name, effect.formatted("'" + name + "'"), detail))
                .toList();
    }
}
