package io.hakes.core.wire;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.stage.BackgroundPriority;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.StageCall;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.handler.codec.http.websocketx.WebSocketClientHandshakeException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import reactor.core.publisher.Mono;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.client.WebsocketClientSpec;

/**
 * Sends a gateway's stage calls to a worker at a given address. Each event loop has its own {@link WorkerConnection} to
 * each worker, so a call that is made on an event loop is sent, and usually completed, without a change of thread. The
 * caller chooses among replicas.
 */
public final class StageClient {
    private static final WebsocketClientSpec SOCKET = WebsocketClientSpec.builder()
            .maxFramePayloadLength(WireFrame.MAX_MESSAGE)
            .build();

    private final HttpClient http;
    private final EventLoopGroup loops;
    private final CallTracing tracing;
    private final Map<Key, WorkerConnection> connections = new ConcurrentHashMap<>();

    private record Key(EventLoop loop, String address) {}

    /** When {@code loops.next()} is called on one of the group's own loops, it should return that same loop. */
    public StageClient(HttpClient http, EventLoopGroup loops, CallTracing tracing) {
        this.http = http;
        this.loops = loops;
        this.tracing = tracing;
    }

    /**
     * Fails with the worker's own {@code HakesException}, or with any other exception if the worker did not answer.
     * Cancelling the call stops the worker's work on it.
     */
    public <R> Mono<R> call(String address, CallTarget target, StageCall<R> call) {
        return tracing.sent(
                        call,
                        headers -> Mono.<R>create(caller -> {
                            WireFormat.Request request = new WireFormat.Request(
                                    target, call, BackgroundPriority.isMarked(caller.contextView()), headers);
                            byte[] encoded = WireFormat.encodeRequest(request);
                            EventLoop loop = loops.next();
                            Runnable send = () -> {
                                try {
                                    connection(loop, address).send(call, encoded, request.isQuick(), caller);
                                } catch (RuntimeException e) {
                                    caller.error(e);
                                }
                            };
                            if (loop.inEventLoop()) {
                                send.run();
                            } else {
                                loop.execute(send);
                            }
                        }))
                .onErrorMap(error -> explain(error, target.stream().label(), address));
    }

    /** Opens a connection as a call would, and closes it. Fails if calls to this address cannot get through. */
    public Mono<Void> probe(String address) {
        return socketTo(http, address)
                .handle((_, outbound) -> outbound.sendClose())
                .then()
                .onErrorMap(error -> explain(error, "the worker", address));
    }

    private WorkerConnection connection(EventLoop loop, String address) {
        Key key = new Key(loop, address);
        WorkerConnection connection = connections.get(key);
        if (connection == null) {
            HttpClient.WebsocketSender client = socketTo(http.runOn(loop), address);
            connection = new WorkerConnection(loop, retired -> connections.remove(key, retired));
            connection.connect(client);
            connections.put(key, connection);
        }
        return connection;
    }

    private static HttpClient.WebsocketSender socketTo(HttpClient http, String address) {
        return http.websocket(SOCKET).uri(address.replaceFirst("^http", "ws") + WireFormat.CALLS);
    }

    private static Throwable explain(Throwable error, String worker, String address) {
        int status = error instanceof WebSocketClientHandshakeException refusal && refusal.response() != null
                ? refusal.response().status().code()
                : 0;
        return switch (status) {
            // A worker with keys responds with 401 both to an unknown key and to a missing one.
            case 401 ->
                ErrorCode.UNAVAILABLE.because(
                        worker + " at " + address + " refuses this gateway; all roles need the same HAKES_CLUSTER_KEY");
            case 403 -> ErrorCode.UNAVAILABLE.because(worker + " at " + address + whyForbidden(address));
            case 404 -> WireFormat.otherVersion(worker, address);
            default -> error;
        };
    }

    private static String whyForbidden(String address) {
        return address.matches("(?i)https?://(localhost|127\\.[0-9.]+|\\[::1])(:.*)?")
                ? " takes this gateway's HAKES_CLUSTER_KEY for a key of another kind; all roles need the same one"
                : " refuses to be called by that name, as a worker without a key answers only to localhost and"
                        + " loopback addresses; give all roles a HAKES_CLUSTER_KEY, --advertise a loopback address,"
                        + " or start that worker with --insecure";
    }
}
