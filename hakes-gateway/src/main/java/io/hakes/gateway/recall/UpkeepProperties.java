package io.hakes.gateway.recall;

import java.time.Duration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The {@code hakes.upkeep.*} properties, which control query sampling and background maintenance.
 *
 * @param sampleQueries whether queries are kept, in memory, to measure, train and tune on
 * @param recallBudget the share of the time that a gateway may have an exact search running to measure recall
 * @param settleTime how long a collection's size must be stable before a bulk load counts as over
 * @param eraseWithin how long deleted data may stay on the disks if no job erases it
 */
@ConfigurationProperties("hakes.upkeep")
public record UpkeepProperties(
        @DefaultValue("true") boolean sampleQueries,
        @DefaultValue("0.05") double recallBudget,
        @DefaultValue("5s") Duration settleTime,
        @DefaultValue("24h") Duration eraseWithin) {
    public UpkeepProperties {
        if (eraseWithin.toSeconds() < 1 || eraseWithin.toDays() > 36_500) {
            throw new IllegalArgumentException("hakes.upkeep.erase-within must be from a second to 36500 days");
        }
        if (!(recallBudget > 0 && recallBudget <= 1)) {
            throw new IllegalArgumentException("hakes.upkeep.recall-budget must be above 0 and at most 1");
        }
    }
}
