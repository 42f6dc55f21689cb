package io.hakes.server.redis;

import static io.hakes.server.harness.TestCollection.point;
import static io.hakes.server.harness.TestCollection.randomPoints;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.server.harness.Api;
import io.hakes.server.harness.Certificate;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test its own Redis processes, and fails it if their password reaches the log. */
abstract class RedisFixture {
    static Certificate certificate;

    Servers servers;

    private final PrintStream console = System.out;
    private final ByteArrayOutputStream log = new ByteArrayOutputStream();

    @BeforeAll
    static void makeCertificate(@TempDir Path directory) throws Exception {
        certificate = Certificate.create(directory);
    }

    /** Logback looks the stream up at each write, and unlike an appender this outlasts Spring's resets. */
    @BeforeEach
    void captureTheLog(@TempDir Path directory) {
        servers = new Servers(directory);
        System.setOut(new PrintStream(log, true, UTF_8));
    }

    @AfterEach
    void noPasswordWasLogged() {
        servers.close();
        System.setOut(console);
        console.print(log());
        assertThat(log()).doesNotContain("hunter2");
    }

    String log() {
        return log.toString(UTF_8);
    }

    static String documentedUser() throws IOException {
        return Files.readAllLines(Path.of("../docs/redis.md")).stream()
                .filter(line -> line.startsWith("ACL SETUSER"))
                .findFirst()
                .orElseThrow()
                .replace("PASSWORD", Servers.PASSWORD);
    }

    /** Runs every script: leases, documents, and a log's append, read, trim, retirement and drop. */
    static void useEveryScript(Deployment hakes, Runnable onceTrimmable) {
        TestCollection c = TestCollection.create(hakes::api, 8, "l2", Map.of());
        c.upsert(randomPoints(300, 8));
        c.run(Map.of("type", "build", "sharding", Map.of("refineShards", 1)));
        c.delete("p0");
        c.run("checkpoint");
        onceTrimmable.run();
        assertThat(c.count()).isEqualTo(299);
        assertThat(c.nearest(5, new float[8])).hasSize(5);
        c.drop();
    }

    /** Writes a point as soon as the cluster takes writes again, and finds it. */
    static void writeEventually(TestCollection c, String id, float at) {
        Api.eventually().untilAsserted(() -> c.upsert(List.of(point(id, at, at))));
        Api.eventually().untilAsserted(() -> assertThat(c.nearest(1, at, at)).containsExactly(id));
    }
}
