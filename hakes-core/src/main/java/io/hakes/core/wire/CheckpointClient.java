package io.hakes.core.wire;

import io.hakes.core.collection.StreamId;
import io.hakes.core.worker.PeerCheckpoints;
import io.hakes.index.file.DurableFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpStatus;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Implements {@link PeerCheckpoints} over HTTP, by calling a peer's {@link CheckpointRoutes}. */
public final class CheckpointClient implements PeerCheckpoints {
    private static final Duration STALL_TIMEOUT = Duration.ofSeconds(30);

    private final WebClient http;

    public CheckpointClient(WebClient http) {
        this.http = http;
    }

    @Override
    public List<String> files(String address, String collection, StreamId stream) {
        return http.get()
                .uri(address + WireFormat.CHECKPOINTS, collection, stream.name())
                .retrieve()
                .onStatus(
                        HttpStatus.NOT_FOUND::isSameCodeAs,
                        _ -> Mono.just(WireFormat.otherVersion(stream.label(), address)))
                .bodyToMono(String.class)
                .blockOptional(STALL_TIMEOUT)
                .orElse("")
                .lines()
                .toList();
    }

    @Override
    public void download(String address, String collection, StreamId stream, String file, Path to) throws IOException {
        Flux<DataBuffer> body = http.get()
                .uri(address + WireFormat.CHECKPOINT_FILE, collection, stream.name(), file)
                .retrieve()
                .bodyToFlux(DataBuffer.class)
                .timeout(STALL_TIMEOUT);
        DurableFiles.replace(
                to,
                channel -> DataBufferUtils.write(body.publishOn(Schedulers.boundedElastic()), channel)
                        .doOnDiscard(DataBuffer.class, DataBufferUtils::release)
                        .doOnNext(DataBufferUtils::release)
                        .blockLast());
    }
}
