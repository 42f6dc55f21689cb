package io.hakes.bench.systems;

import io.hakes.bench.data.Vectors;
import io.hakes.bench.harness.load.Connection;
import io.hakes.bench.harness.load.Lines;
import io.hakes.bench.harness.load.LoadGenerator;
import io.hakes.bench.harness.load.Resp;
import io.hakes.bench.harness.process.Programs;
import io.hakes.bench.harness.server.Corpus;
import io.hakes.bench.harness.server.Testbed;
import io.hakes.bench.systems.EffortSweep.Effort;
import io.hakes.bench.systems.RunningSystem.UnavailableException;
import io.hakes.index.Metric;
import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.cluster.Ports;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/**
 * A vector set of Redis 8, whose append-only file is synced before each response.
 *
 * @param testbed the run
 * @param quantised whether it keeps 8 bits of each dimension, which is Redis's default, or all 32
 * @param threaded whether commands use background threads, which gives Redis every core but costs a hand-over
 */
record RedisSystem(Testbed testbed, boolean quantised, boolean threaded) implements SystemUnderTest {
    private static final String KEY = "bench";

    @Override
    public String name() {
        return storageName() + (threaded ? "" : "-nothread");
    }

    @Override
    public Path build() throws IOException {
        List<String> program = program();
        return testbed.kept(storageName() + HNSW_SUFFIX, directory -> {
            Files.createDirectories(directory);
            int threads = Runtime.getRuntime().availableProcessors();
            try (LocalRedis redis = start(program, directory, "no");
                    LoadGenerator loader = new LoadGenerator(redis.port(), new Resp(), 2 * threads)) {
                float[][] base = testbed.set().base();
                var inserts = IntStream.range(0, base.length).mapToObj(row -> insert(row, base[row], true));
                loader.closedLoop(inserts.iterator(), Duration.ofDays(1));
                rewriteLog(redis);
            }
        });
    }

    @Override
    public RunningSystem start() throws IOException {
        LocalRedis redis = testbed.own(start(program(), testbed.scratchCopy(build()), "always"));
        Effort effort;
        try (Connection connection = new Connection(redis.port(), new Resp())) {
            effort = EffortSweep.least(testbed.options().recall(), ef -> recall(connection, ef));
        }
        RunningSystem.Commands commands = new RunningSystem.Commands() {
            @Override
            public byte[] search(float[] query) {
                return RedisSystem.this.search(query, effort.ef());
            }

            @Override
            public byte[] insert(int row, float[] vector) {
                return RedisSystem.this.insert(row, vector, threaded);
            }
        };
        return new RunningSystem(
                name(),
                "EF " + effort.ef(),
                effort.recall(),
                redis.process().toHandle(),
                redis.port(),
                new Resp(),
                commands);
    }

    private String storageName() {
        return quantised ? "redis-q8" : "redis-fp32";
    }

    private List<String> program() throws IOException {
        if (testbed.set().metric() != Metric.COSINE) {
            throw new UnavailableException("a vector set has only the cosine metric");
        }
        Path program = SystemUnderTest.program("redis-server");
        String version = Programs.run(new ProcessBuilder(program.toString(), "--version"))
                .replaceFirst("(?s).* v=(\\d+\\.\\d+).*", "$1");
        if (!version.matches("([89]|\\d\\d+)\\.\\d+")) {
            throw new UnavailableException(program + " is version " + version + ", and vector sets came with 8.0");
        }
        return List.of(program.toString());
    }

    /** A rewrite of the log in the middle of a run would be charged to that run alone, so none starts by itself. */
    private static LocalRedis start(List<String> program, Path directory, String fsync) throws IOException {
        return LocalRedis.start(
                program, directory, Ports.any(), "--appendfsync", fsync, "--auto-aof-rewrite-percentage", "0");
    }

    /** The rewritten log holds the graph itself. Replaying the commands would build it again at every start. */
    private static void rewriteLog(LocalRedis redis) throws IOException {
        try (Connection connection = new Connection(redis.port(), new Resp())) {
            connection.call(Resp.command(List.of("BGREWRITEAOF")));
            String info;
            do {
                LockSupport.parkNanos(Duration.ofMillis(250).toNanos());
                ByteBuffer answer = connection.call(Resp.command(List.of("INFO", "persistence")));
                info = Lines.text(answer, 0, answer.limit());
            } while (info.contains("aof_rewrite_in_progress:1") || info.contains("aof_rewrite_scheduled:1"));
            if (!info.contains("aof_last_bgrewrite_status:ok")) {
                throw new IOException("Redis could not rewrite its append-only file");
            }
        }
    }

    private double recall(Connection connection, int ef) throws IOException {
        return testbed.corpus().recall(query -> {
            List<String> idsAndScores = Resp.strings(connection.call(search(query, ef)));
            return IntStream.range(0, idsAndScores.size() / 2)
                    .map(hit -> Integer.parseInt(idsAndScores.get(2 * hit)))
                    .toArray();
        });
    }

    private byte[] search(float[] query, int ef) {
        List<Object> command = new ArrayList<>(List.of(
                "VSIM", KEY, "FP32", Vectors.littleEndianBytes(query), "WITHSCORES", "COUNT", Corpus.K, "EF", ef));
        if (!threaded) {
            command.add("NOTHREAD");
        }
        return Resp.command(command);
    }

    private byte[] insert(int row, float[] vector, boolean inBackground) {
        List<Object> command = new ArrayList<>(List.of("VADD", KEY, "FP32", Vectors.littleEndianBytes(vector), row));
        command.addAll(List.of(quantised ? "Q8" : "NOQUANT", "M", HNSW_M, "EF", HNSW_EF_CONSTRUCTION));
        if (inBackground) {
            command.add("CAS");
        }
        return Resp.command(command);
    }
}
