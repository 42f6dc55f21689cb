package io.hakes.core.redis;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.data.redis.connection.ReactiveServerCommands;

/**
 * Checks the Redis server's own configuration at startup: warns of settings that can lose acknowledged writes, and
 * finds the largest argument that a command may have. In a Redis Cluster it checks every node. Its methods block.
 */
final class RedisConfigCheck {
    private static final Logger LOG = LoggerFactory.getLogger(RedisConfigCheck.class);

    private static final long USUAL_BULK_LIMIT = 512 << 20;

    /** Besides a value, Redis's query buffer must have room for one more read from the socket. */
    private static final long ONE_READ = 16 << 10;

    private record Rule(String setting, Predicate<String> risky, String wanted) {}

    private static final List<Rule> RULES = List.of(
            new Rule("appendonly", "no"::equals, "yes"),
            new Rule("appendfsync", value -> !value.equals("always"), "always"),
            new Rule("no-appendfsync-on-rewrite", "yes"::equals, "no"),
            // The volatile policies evict only keys that expire, and none of ours does.
            new Rule("maxmemory-policy", value -> value.startsWith("allkeys"), "noeviction"));

    private final ReactiveServerCommands server;

    RedisConfigCheck(ReactiveServerCommands server) {
        this.server = server;
    }

    /** Logs each setting under which Redis can lose a write that it has acknowledged. */
    void warnOfRisks() {
        try {
            for (Rule rule : RULES) {
                values(rule.setting())
                        .filter(rule.risky())
                        .distinct()
                        .forEach(value -> LOG.warn(
                                "Redis has {} {}: acknowledged writes can be lost unless it is {}",
                                rule.setting(),
                                value,
                                rule.wanted()));
            }
        } catch (RuntimeException e) {
            LOG.info(
                    "Redis does not show its settings; see that it has {}",
                    RULES.stream()
                            .map(rule -> rule.setting() + " " + rule.wanted())
                            .toList());
        }
    }

    /**
     * Returns the size limit of one argument. On a larger one Redis closes the connection, which other commands share.
     */
    long largestArgument() {
        try {
            return Stream.concat(
                            values("proto-max-bulk-len").map(Long::parseLong),
                            values("client-query-buffer-limit").map(limit -> Long.parseLong(limit) - ONE_READ))
                    .min(Long::compare)
                    .orElse(USUAL_BULK_LIMIT);
        } catch (RuntimeException hidden) {
            return USUAL_BULK_LIMIT;
        }
    }

    private Stream<String> values(String setting) {
        return server.getConfig(setting).blockOptional().stream()
                .flatMap(byNode -> byNode.values().stream())
                .map(String::valueOf);
    }
}
