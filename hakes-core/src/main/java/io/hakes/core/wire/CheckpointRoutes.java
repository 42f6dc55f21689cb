package io.hakes.core.wire;

import io.hakes.core.worker.Worker;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Serves a worker's checkpoint files to its peers. */
public final class CheckpointRoutes {
    private final Worker worker;

    private CheckpointRoutes(Worker worker) {
        this.worker = worker;
    }

    public static RouterFunction<ServerResponse> of(Worker worker) {
        CheckpointRoutes routes = new CheckpointRoutes(worker);
        return RouterFunctions.route()
                .GET(WireFormat.CHECKPOINTS, routes::list)
                .GET(WireFormat.CHECKPOINT_FILE, routes::file)
                .build();
    }

    private Mono<ServerResponse> list(ServerRequest request) {
        return files(request)
                .map(file -> file.getFileName() + "\n")
                .collect(Collectors.joining())
                .flatMap(names ->
                        ServerResponse.ok().contentType(MediaType.TEXT_PLAIN).bodyValue(names));
    }

    /** Looks the name up among the replica's files, so that no part of a request becomes a path. */
    private Mono<ServerResponse> file(ServerRequest request) {
        return files(request)
                .filter(file -> file.getFileName().toString().equals(request.pathVariable("file")))
                .next()
                .flatMap(file -> ServerResponse.ok()
                        .contentType(MediaType.APPLICATION_OCTET_STREAM)
                        .body((response, _) ->
                                response.writeWith(DataBufferUtils.read(file, response.bufferFactory(), 1 << 18))))
                .switchIfEmpty(ServerResponse.notFound().build());
    }

    private Flux<Path> files(ServerRequest request) {
        return Mono.fromCallable(() ->
                        worker.checkpointFiles(request.pathVariable("collection"), request.pathVariable("stream")))
                .subscribeOn(Schedulers.boundedElastic())
                .flatMapIterable(files -> files);
    }
}
