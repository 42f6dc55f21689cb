package io.hakes.bench.systems;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.Vectors;
import io.hakes.bench.harness.load.Connection;
import io.hakes.bench.harness.load.LoadGenerator;
import io.hakes.bench.harness.server.Corpus;
import io.hakes.bench.harness.server.Testbed;
import io.hakes.bench.systems.EffortSweep.Effort;
import io.hakes.bench.systems.RunningSystem.UnavailableException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An HNSW index of pgvector, all in PostgreSQL's shared buffers, with prepared statements and binary vectors. A commit
 * is synced before its response, as it is by default.
 *
 * @param testbed the run
 * @param half whether the column is a {@code halfvec}, of 16 bits for each dimension
 */
record PgvectorSystem(Testbed testbed, boolean half) implements SystemUnderTest, RunningSystem.Commands {
    /** The first release with {@code halfvec}. */
    private static final String LEAST_VERSION = "0.7";

    /** pgvector's operator for a distance, and the name of that distance in an operator class. */
    private record Distance(String operator, String name) {}

    @Override
    public String name() {
        return half ? "pgvector-fp16" : "pgvector-fp32";
    }

    @Override
    public Path build() throws IOException {
        SystemUnderTest.program("postgres");
        return testbed.kept(name() + HNSW_SUFFIX, directory -> {
            PostgresServer.initialise(directory);
            // The build need not survive a crash, and the graph must fit in memory or it takes many times as long.
            List<String> settings = List.of(
                    "fsync=off",
                    "wal_level=minimal",
                    "max_wal_senders=0",
                    "max_wal_size=256MB",
                    "maintenance_work_mem=" + memory(),
                    "max_parallel_maintenance_workers=" + (Runtime.getRuntime().availableProcessors() - 1));
            try (PostgresServer server = PostgresServer.start(directory, testbed.log(name()), settings);
                    Connection connection = server.connect(List.of())) {
                createTable(connection);
                load(server);
                connection.call(PostgresWire.query("CREATE INDEX ON items USING hnsw (embedding " + type() + "_"
                        + distance().name() + "_ops) WITH (m = " + HNSW_M + ", ef_construction = "
                        + HNSW_EF_CONSTRUCTION + ")"));
                connection.call(PostgresWire.query("VACUUM ANALYZE items"));
            }
        });
    }

    @Override
    public RunningSystem start() throws IOException {
        List<String> settings = List.of(
                "shared_buffers=" + memory(),
                // No checkpoint should start in the middle of a run.
                "max_wal_size=16GB",
                "checkpoint_timeout=1d",
                // Each statement is planned once, and always for the index.
                "plan_cache_mode=force_generic_plan",
                "enable_seqscan=off",
                "jit=off");
        PostgresServer server =
                testbed.own(PostgresServer.start(testbed.scratchCopy(build()), testbed.log(name()), settings));
        Effort effort = EffortSweep.least(testbed.options().recall(), ef -> recall(server, ef));
        return new RunningSystem(
                name(),
                "ef_search " + effort.ef(),
                effort.recall(),
                server.child().process().toHandle(),
                server.port(),
                new PostgresWire(session(effort.ef())),
                this);
    }

    @Override
    public byte[] search(float[] query) {
        return PostgresWire.execute("search", encode(query));
    }

    @Override
    public byte[] insert(int row, float[] vector) {
        return PostgresWire.execute(
                "put", ByteBuffer.allocate(Integer.BYTES).putInt(row).array(), encode(vector));
    }

    private void createTable(Connection connection) throws IOException {
        String recent = "SELECT name FROM pg_available_extensions WHERE name = 'vector' AND string_to_array("
                + "default_version, '.')::int[] >= string_to_array('" + LEAST_VERSION + "', '.')::int[]";
        if (PostgresWire.firstColumn(connection.call(PostgresWire.query(recent)))
                .isEmpty()) {
            throw new UnavailableException("this PostgreSQL has no pgvector " + LEAST_VERSION + " or newer");
        }
        // Plain storage keeps a vector in its row. By default, one above 2 KB would be moved out to a second table.
        connection.call(PostgresWire.query("CREATE EXTENSION vector;"
                + " CREATE TABLE items (id int PRIMARY KEY, embedding " + type() + "("
                + testbed.set().dimension() + "));"
                + " ALTER TABLE items ALTER COLUMN embedding SET STORAGE PLAIN"));
    }

    private void load(PostgresServer server) throws IOException {
        float[][] base = testbed.set().base();
        try (LoadGenerator loader = new LoadGenerator(server.port(), new PostgresWire(session(Corpus.K)), 1)) {
            var inserts = IntStream.range(0, base.length).mapToObj(row -> insert(row, base[row]));
            loader.closedLoop(inserts.iterator(), Duration.ofDays(1));
        }
    }

    private List<String> session(int ef) {
        return List.of(
                "PREPARE search(" + type() + ") AS SELECT id, embedding "
                        + distance().operator() + " $1 FROM items ORDER BY 2 LIMIT " + Corpus.K,
                "PREPARE put(int, " + type() + ") AS INSERT INTO items VALUES ($1, $2)",
                "SET hnsw.ef_search = " + ef);
    }

    private double recall(PostgresServer server, int ef) throws IOException {
        try (Connection connection = server.connect(session(ef))) {
            return testbed.corpus()
                    .recall(query -> PostgresWire.firstColumn(connection.call(search(query))).stream()
                            .mapToInt(ByteBuffer::getInt)
                            .toArray());
        }
    }

    private String type() {
        return half ? "halfvec" : "vector";
    }

    /**
     * For vectors of unit length, pgvector advises the inner product, which ranks as the cosine does and costs less.
     */
    private Distance distance() {
        DataSet set = testbed.set();
        Distance innerProduct = new Distance("<#>", "ip");
        return switch (set.metric()) {
            case L2 -> new Distance("<->", "l2");
            case DOT -> innerProduct;
            case COSINE ->
                Stream.of(set.base()).allMatch(PgvectorSystem::isUnit) ? innerProduct : new Distance("<=>", "cosine");
        };
    }

    private static boolean isUnit(float[] vector) {
        return Math.abs(Vectors.dot(vector, vector) - 1) < 1e-4;
    }

    /** Returns room for the table and the index. Each holds every vector, in pages that large rows fill badly. */
    private String memory() {
        DataSet set = testbed.set();
        return (256 + 4L * set.base().length * set.dimension() * Float.BYTES / (1 << 20)) + "MB";
    }

    /** pgvector's binary form is a 16-bit dimension, 16 unused bits and the values, all big-endian. */
    private byte[] encode(float[] vector) {
        ByteBuffer bytes = ByteBuffer.allocate(2 * Short.BYTES + vector.length * (half ? Short.BYTES : Float.BYTES));
        bytes.putShort((short) vector.length).putShort((short) 0);
        for (float value : vector) {
            if (half) {
                bytes.putShort(Float.floatToFloat16(value));
            } else {
                bytes.putFloat(value);
            }
        }
        return bytes.array();
    }
}
