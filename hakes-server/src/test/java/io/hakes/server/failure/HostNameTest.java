package io.hakes.server.failure;

import static io.hakes.server.harness.TestCollection.point;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.hakes.filter.FilterApplication;
import io.hakes.refine.RefineApplication;
import io.hakes.server.cluster.LocalRedis;
import io.hakes.server.cluster.Ports;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.ServerProcess;
import io.hakes.server.harness.TestCollection;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A gateway that reaches Redis and a worker by name. It is a process with a hosts file of its own, in which the names
 * stand for loopback addresses.
 */
@Tag("slow")
class HostNameTest {
    /** Less than the half minute for which a JVM keeps an address unless it is told otherwise. */
    private static final Duration SOONER_THAN_A_CACHE = Duration.ofSeconds(25);

    @TempDir
    Path directory;

    private final Deque<AutoCloseable> running = new ArrayDeque<>();

    @AfterEach
    void stop() throws Exception {
        for (AutoCloseable each : running) {
            each.close();
        }
    }

    @Test
    void namesAreFollowedToNewAddressesAndAKeylessWorkerThatRefusesItsNameIsExplained() throws IOException {
        assumeTrue(canListenOn("127.0.0.2"), "this system has only one loopback address");
        LocalRedis redis = keep(LocalRedis.start(directory.resolve("redis"), Ports.any()));
        int shardPort = Ports.any();
        keep(FilterApplication.start(worker("filter", redis, 0)));
        keep(RefineApplication.start(worker(
                "refine0",
                redis,
                shardPort,
                "--hakes.insecure=true",
                "--hakes.advertise=http://moving.test:" + shardPort)));
        List<Forwarder> old = moveTo("127.0.0.2", redis.port(), shardPort);
        ServerProcess gateway = keep(ServerProcess.start(
                directory.resolve("gateway.out"),
                List.of("-XX:TieredStopAtLevel=1", "-Djdk.net.hosts.file=" + directory.resolve("hosts")),
                Map.of(),
                "serve",
                "--role=gateway",
                "--port=0",
                "--redis=redis://moving.test:" + redis.port()));
        Api api = gateway.api();
        api.awaitReady();
        TestCollection c = TestCollection.create(() -> api, 2, "l2", Map.of("refineShards", 1, "filterGroups", 1));
        Api.eventually().untilAsserted(() -> c.upsert(point("before", 1, 1)));
        Api.eventually().untilAsserted(() -> assertThat(c.nearest(9, 0, 0)).containsExactly("before"));
        assertThat(gateway.lines()).anyMatch(line -> line.contains("as a gateway, with no data folder"));

        old.forEach(Forwarder::close);
        c.post("/search", Map.of("vector", new float[2])).expect(503);
        moveTo("127.0.0.3", redis.port(), shardPort);
        Api.eventually().atMost(SOONER_THAN_A_CACHE).untilAsserted(() -> {
            c.upsert(point("after", 2, 2));
            assertThat(c.nearest(9, 0, 0)).containsExactly("before", "after");
        });

        int namedPort = Ports.any();
        keep(RefineApplication.start(worker(
                "refine1", redis, namedPort, "--hakes.shard=1", "--hakes.advertise=http://named.test:" + namedPort)));
        TestCollection wider = TestCollection.create(() -> api, 2, "l2", Map.of("refineShards", 2, "filterGroups", 1));
        Api.eventually()
                .untilAsserted(() -> wider.post("/points", Map.of("points", TestCollection.randomPoints(20, 2)))
                        .ok());
        Api.eventually().untilAsserted(() -> {
            wider.post("/search", Map.of("vector", new float[2]))
                    .isProblem(503, "unavailable", "refine shard 1", "by that name");
            assertThat(api.get("/v1/cluster").ok().at("/problems/0/detail").asString(""))
                    .contains("named.test", "a worker without a key answers only to localhost", "--insecure");
        });
    }

    private String[] worker(String name, LocalRedis redis, int port, String... more) {
        Stream<String> always = Stream.of(
                "--hakes.port=" + port,
                "--hakes.redis=" + redis.url(),
                "--hakes.data=" + directory.resolve(name),
                "--logging.level.io.hakes=warn");
        return Stream.concat(always, Stream.of(more)).toArray(String[]::new);
    }

    /** Has the name "moving.test" stand for an address, and the ports there lead to the same ones of 127.0.0.1. */
    private List<Forwarder> moveTo(String address, int... ports) throws IOException {
        List<Forwarder> forwarders = new ArrayList<>();
        for (int port : ports) {
            forwarders.add(keep(new Forwarder(address, port)));
        }
        Files.writeString(directory.resolve("hosts"), "127.0.0.1 localhost named.test\n" + address + " moving.test\n");
        return forwarders;
    }

    private <T extends AutoCloseable> T keep(T resource) {
        running.addFirst(resource);
        return resource;
    }

    private static boolean canListenOn(String address) throws IOException {
        try (var _ = new ServerSocket(0, 1, InetAddress.ofLiteral(address))) {
            return true;
        } catch (BindException _) {
            return false;
        }
    }

    /** Passes the connections to a port of one loopback address on to that port of 127.0.0.1. */
    private static final class Forwarder implements AutoCloseable {
        private final List<Closeable> sockets = new CopyOnWriteArrayList<>();

        Forwarder(String address, int port) throws IOException {
            ServerSocket listener = new ServerSocket(port, 50, InetAddress.ofLiteral(address));
            sockets.add(listener);
            untilClosed(() -> {
                while (true) {
                    Socket caller = listener.accept();
                    Socket server = new Socket(InetAddress.ofLiteral("127.0.0.1"), port);
                    sockets.addAll(List.of(caller, server));
                    copy(caller, server);
                    copy(server, caller);
                }
            });
        }

        @Override
        public void close() {
            for (Closeable socket : sockets) {
                try {
                    socket.close();
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }
        }

        private static void copy(Socket from, Socket to) {
            untilClosed(() -> {
                try (to) {
                    return from.getInputStream().transferTo(to.getOutputStream());
                }
            });
        }

        private static void untilClosed(Callable<?> work) {
            Thread.startVirtualThread(new FutureTask<>(work));
        }
    }
}
