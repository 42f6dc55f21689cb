package io.hakes.core.collection;

import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Describes the index that a build made for one generation, and lists the versions of its search parameters.
 *
 * @param partitions the number of partitions
 * @param reducedDimension the dimension after reduction
 * @param builtOn how many points the collection had at the time of the build
 * @param builtAt the sequence number of the collection's last write at that time
 * @param versions the versions of the search parameters, oldest first
 * @param activeVersion the version that searches use
 * @param trainedOn how many real queries the last training had; null if there has been none
 * @param leastCost the lowest {@link TuningResult#usualCost} that it has had; null if it has not been tuned
 * @param manualActivations how often an operator has chosen the active version. A training uses it to detect a choice
 *     that was made while it ran
 */
public record BuiltIndex(
        int partitions,
        int reducedDimension,
        long builtOn,
        long builtAt,
        List<ParameterVersion> versions,
        int activeVersion,
        @Nullable Integer trainedOn,
        @Nullable Integer leastCost,
        int manualActivations) {
    /** How many versions are kept. The base version and the active one are never pruned. */
    private static final int VERSIONS_KEPT = 8;

    public static BuiltIndex create(int partitions, int reducedDimension, long builtOn, long builtAt) {
        return new BuiltIndex(partitions, reducedDimension, builtOn, builtAt, List.of(), 0, null, null, 0);
    }

    public Optional<ParameterVersion> version(int number) {
        return versions.stream().filter(version -> version.version() == number).findFirst();
    }

    /** Returns the tuning result of the active version, if it has one. */
    public Optional<TuningResult> tuned() {
        return version(activeVersion).map(ParameterVersion::tuned);
    }

    /**
     * Tells whether a training has stored this version to evaluate it, and has not finished. Such a version is not
     * listed, and does not count towards the number that are kept.
     */
    private boolean isUnfinished(ParameterVersion version) {
        return version.learned() && version.validationRecall() == null && version.version() != activeVersion;
    }

    /** Returns the versions that can be activated, oldest first. */
    public List<ParameterVersion> finishedVersions() {
        return versions.stream().filter(version -> !isUnfinished(version)).toList();
    }

    public BuiltIndex withoutUnfinishedVersions() {
        return withVersions(finishedVersions(), leastCost);
    }

    /** Adds a version, or replaces the one with the same number, and prunes the oldest. */
    public BuiltIndex with(ParameterVersion version) {
        NavigableMap<Integer, ParameterVersion> kept = new TreeMap<>();
        Stream.concat(versions.stream(), Stream.of(version)).forEach(each -> kept.put(each.version(), each));
        List<ParameterVersion> finished =
                kept.values().stream().filter(each -> !isUnfinished(each)).toList();
        finished.stream()
                .filter(each -> each.learned() && each.version() != activeVersion)
                .limit(Math.max(0, finished.size() - VERSIONS_KEPT))
                .forEach(old -> kept.remove(old.version()));
        Integer least = Stream.concat(
                        Stream.ofNullable(leastCost),
                        Stream.ofNullable(isUnfinished(version) ? null : version.tuned())
                                .map(TuningResult::usualCost))
                .min(Integer::compare)
                .orElse(null);
        return withVersions(List.copyOf(kept.values()), least);
    }

    /** Changes a version, unless it has been pruned. */
    public BuiltIndex change(int number, UnaryOperator<ParameterVersion> change) {
        return version(number).map(change).map(this::with).orElse(this);
    }

    public BuiltIndex activate(int number) {
        return new BuiltIndex(
                partitions,
                reducedDimension,
                builtOn,
                builtAt,
                versions,
                number,
                trainedOn,
                leastCost,
                manualActivations);
    }

    /** As {@link #activate}, for an operator's choice. */
    public BuiltIndex activateManually(int number) {
        return new BuiltIndex(
                partitions,
                reducedDimension,
                builtOn,
                builtAt,
                versions,
                number,
                trainedOn,
                leastCost,
                manualActivations + 1);
    }

    public BuiltIndex trained(int realQueries) {
        return new BuiltIndex(
                partitions,
                reducedDimension,
                builtOn,
                builtAt,
                versions,
                activeVersion,
                realQueries,
                leastCost,
                manualActivations);
    }

    private BuiltIndex withVersions(List<ParameterVersion> changed, @Nullable Integer least) {
        return new BuiltIndex(
                partitions,
                reducedDimension,
                builtOn,
                builtAt,
                changed,
                activeVersion,
                trainedOn,
                least,
                manualActivations);
    }
}
