package io.hakes.core.wire;

import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.stage.Call;
import io.hakes.core.stage.Target;
import io.hakes.core.worker.Peers;
import io.hakes.index.file.DurableFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Calls one worker at a time. Choosing among replicas, and trying again, is the caller's business. */
public final class StageClient implements Peers {
    private static final Duration STALL = Duration.ofSeconds(30);

    private final WebClient http;

    public StageClient(WebClient http) {
        this.http = http;
    }

    /** Fails with the worker's own {@link HakesException}, or with any other exception if the worker did not answer. */
    public <R> Mono<R> call(String address, Target target, Call<R> call) {
        return Mono.defer(() -> http.post()
                .uri(address + Wire.CALLS)
                .contentType(MediaType.APPLICATION_OCTET_STREAM)
                .bodyValue(Wire.encodeRequest(target, call))
                .retrieve()
                .onStatus(
                        status -> status.value() == 401 || status.value() == 403,
                        _ -> Mono.just(
                                ErrorCode.UNAVAILABLE.because(target.stream().label() + " at " + address
                                        + " refuses this gateway; all roles need the same HAKES_CLUSTER_KEY")))
                .onStatus(HttpStatus.NOT_FOUND::isSameCodeAs, _ -> Mono.just(otherWire(address, target.stream())))
                .bodyToMono(byte[].class)
                .single()
                .map(reply -> Wire.decodeReply(call, reply)));
    }

    @Override
    public List<String> files(String address, String collection, StreamId stream) {
        return http.get()
                .uri(address + Wire.CHECKPOINTS, collection, stream.name())
                .retrieve()
                .onStatus(HttpStatus.NOT_FOUND::isSameCodeAs, _ -> Mono.just(otherWire(address, stream)))
                .bodyToMono(String.class)
                .blockOptional(STALL)
                .orElse("")
                .lines()
                .toList();
    }

    @Override
    public void download(String address, String collection, StreamId stream, String file, Path to) throws IOException {
        Flux<DataBuffer> body = http.get()
                .uri(address + Wire.CHECKPOINT_FILE, collection, stream.name(), file)
                .retrieve()
                .bodyToFlux(DataBuffer.class)
                .timeout(STALL);
        DurableFiles.replace(
                to,
                channel -> DataBufferUtils.write(body.publishOn(Schedulers.boundedElastic()), channel)
                        .doOnDiscard(DataBuffer.class, DataBufferUtils::release)
                        .doOnNext(DataBufferUtils::release)
                        .blockLast());
    }

    /** A worker answers every call and listing of its own wire version with 200, even one that fails. */
    private static HakesException otherWire(String address, StreamId stream) {
        return ErrorCode.UNAVAILABLE.because(stream.label() + " at " + address + " does not serve " + Wire.ROOT
                + ": it speaks another wire version, or is no worker; run the same release on all nodes");
    }
}
