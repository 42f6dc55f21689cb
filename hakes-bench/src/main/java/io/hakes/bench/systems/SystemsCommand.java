package io.hakes.bench.systems;

import io.hakes.bench.harness.Arguments;
import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.server.Testbed;
import io.hakes.bench.harness.server.TestbedOptions;
import io.hakes.bench.systems.RunningSystem.UnavailableException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * {@code ./hakes bench systems}: compares a standalone server with Redis and pgvector. Their programs are found on the
 * path, and a system that cannot take part is left out.
 */
@Command(name = "systems", description = "Compares a standalone server with Redis's vector sets and pgvector.")
public final class SystemsCommand implements Callable<Integer> {
    /** Of the set's points, the share that is kept for the writes. */
    private static final double HELD_OUT = 1.0 / 16;

    @Mixin
    TestbedOptions options = new TestbedOptions();

    @Option(
            names = "--only",
            split = ",",
            paramLabel = "NAME",
            description = "Some of hakes, redis-q8, redis-q8-nothread, redis-fp32, redis-fp32-nothread, pgvector-fp16"
                    + " and pgvector-fp32.")
    List<String> only = List.of();

    @Override
    public Integer call() throws IOException {
        try (Testbed testbed = new Testbed(options, HELD_OUT)) {
            if (testbed.corpus().heldOut().length < options.rounds()) {
                throw new IllegalArgumentException("there are fewer held-out points than --rounds");
            }
            List<RunningSystem> databases = new ArrayList<>();
            for (SystemUnderTest system : chosen(testbed)) {
                try {
                    system.build();
                    if (!options.buildOnly()) {
                        databases.add(system.start());
                    }
                } catch (UnavailableException e) {
                    Report.line("%s is left out: %s", system.name(), String.valueOf(e.getMessage()));
                }
            }
            if (!databases.isEmpty()) {
                SystemComparison.run(testbed, databases);
            }
        }
        return 0;
    }

    private List<SystemUnderTest> chosen(Testbed testbed) {
        List<SystemUnderTest> all = List.of(
                new HakesSystem(testbed),
                new RedisSystem(testbed, true, true),
                new RedisSystem(testbed, true, false),
                new RedisSystem(testbed, false, true),
                new RedisSystem(testbed, false, false),
                new PgvectorSystem(testbed, true),
                new PgvectorSystem(testbed, false));
        Arguments.requireKnown(only, all.stream().map(SystemUnderTest::name).toList());
        return all.stream()
                .filter(system -> only.isEmpty() || only.contains(system.name()))
                .toList();
    }
}
