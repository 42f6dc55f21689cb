package io.hakes.core.wire;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.http.Problem;
import io.hakes.core.member.RoleLifecycle;
import io.hakes.core.stage.BackgroundPriority;
import io.hakes.core.stage.StageTransport;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.http.server.reactive.ServerHttpResponseDecorator;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;
import reactor.netty.Connection;
import reactor.netty.http.server.HttpServerResponse;
import reactor.netty.http.server.WebsocketServerSpec;
import reactor.netty.http.websocket.WebsocketInbound;
import reactor.netty.http.websocket.WebsocketOutbound;

/**
 * Accepts gateways' WebSocket connections on a worker, and passes their calls to the worker. The request to connect
 * goes through the same TLS and key checks as any other request; the calls that follow are not checked again.
 */
public final class StageServer implements RoleLifecycle {
    private static final WebsocketServerSpec SOCKET = WebsocketServerSpec.builder()
            .maxFramePayloadLength(WireFrame.MAX_MESSAGE)
            .build();

    private final StageTransport worker;
    private final CallTracing tracing;
    private final DistributionSummary callsInAMessage;
    private final Set<GatewayConnection> connections = ConcurrentHashMap.newKeySet();
    private volatile boolean leaving;

    public StageServer(StageTransport worker, CallTracing tracing, MeterRegistry meters) {
        this.worker = worker;
        this.tracing = tracing;
        callsInAMessage = DistributionSummary.builder("hakes.stage.message.calls")
                .description("Calls that came from a gateway in one message")
                .register(meters);
    }

    public RouterFunction<ServerResponse> route() {
        return RouterFunctions.route()
                .GET(WireFormat.CALLS, _ -> ServerResponse.ok().build((exchange, _) -> upgrade(exchange)))
                .build();
    }

    /** Answers a gateway's request to connect. The result ends when the connection does. */
    Mono<Void> accept(HttpServerResponse response) {
        return response.sendWebsocket(this::serve, SOCKET);
    }

    @Override
    public void join() {}

    @Override
    public Optional<String> unreadiness() {
        return Optional.empty();
    }

    /**
     * Drains the connections. The web server's graceful shutdown waits for them, and they would otherwise never end.
     */
    @Override
    public void leave() {
        leaving = true;
        connections.forEach(GatewayConnection::drain);
    }

    @Override
    public void close() {}

    private Mono<Void> upgrade(ServerWebExchange exchange) {
        if (!"websocket".equalsIgnoreCase(exchange.getRequest().getHeaders().getUpgrade())) {
            return Problem.send(exchange, ErrorCode.INVALID_REQUEST.because("this route takes a WebSocket"));
        }
        ServerHttpResponse response = exchange.getResponse();
        return response.setComplete()
                .then(Mono.defer(() -> accept(ServerHttpResponseDecorator.getNativeResponse(response))));
    }

    private Mono<Void> serve(WebsocketInbound inbound, WebsocketOutbound outbound) {
        Channel channel = ((Connection) inbound).channel();
        // Keep-alive eventually detects a gateway whose machine has vanished.
        channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
        GatewayConnection connection = new GatewayConnection(channel, this::answer);
        connections.add(connection);
        if (leaving) {
            connection.drain();
        }
        return inbound.aggregateFrames(WireFrame.MAX_MESSAGE)
                .receive()
                .doOnNext(message -> {
                    int calls = connection.receive(message);
                    if (calls > 0) {
                        callsInAMessage.record(calls);
                    }
                })
                .doFinally(_ -> {
                    connections.remove(connection);
                    connection.cancelAll();
                })
                .then();
    }

    private Mono<?> answer(WireFormat.Request request) {
        Mono<?> answer = worker.call(request.target(), request.call());
        Mono<?> marked = request.background() ? BackgroundPriority.mark(answer) : answer;
        return tracing.received(request, marked);
    }
}
