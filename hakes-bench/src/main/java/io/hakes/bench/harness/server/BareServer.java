package io.hakes.bench.harness.server;

import java.nio.charset.StandardCharsets;
import java.util.concurrent.Executors;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;
import reactor.netty.http.server.HttpServer;
import reactor.netty.resources.LoopResources;

/**
 * The minimal Reactor Netty server for a search: it reads the body, passes it to a pool thread and back, and responds
 * with as many bytes as ten hits take. Its CPU time for one request is the unit called an exchange.
 */
public final class BareServer {
    private static final byte[] ANSWER = ('"' + "x".repeat(348) + '"').getBytes(StandardCharsets.US_ASCII);

    private BareServer() {}

    /** The one argument is the port. */
    public static void main(String[] args) {
        int cores = Runtime.getRuntime().availableProcessors();
        Scheduler pool = Schedulers.fromExecutor(Executors.newFixedThreadPool(cores));
        HttpServer.create()
                .host("127.0.0.1")
                .port(Integer.parseInt(args[0]))
                // As in a HAKES node, one thread accepts and each core has an event loop.
                .runOn(LoopResources.create("bare-http", 1, cores, true))
                .handle((request, response) -> response.header("Content-Type", "application/json")
                        .sendByteArray(request.receive()
                                .aggregate()
                                .asByteArray()
                                .defaultIfEmpty(new byte[0])
                                .publishOn(pool)
                                .map(_ -> ANSWER)))
                .bindNow()
                .onDispose()
                .block();
    }
}
