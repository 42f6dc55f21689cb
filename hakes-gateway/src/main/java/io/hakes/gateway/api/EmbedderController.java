package io.hakes.gateway.api;

import io.hakes.gateway.embed.Embedders;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** The REST route that lists the embedders. It does not show their addresses or keys. */
@RestController
final class EmbedderController {
    private final Embedders embedders;

    record EmbedderView(String name, String model, @Nullable Integer dimension) {}

    record EmbedderList(List<EmbedderView> embedders) {}

    EmbedderController(Embedders embedders) {
        this.embedders = embedders;
    }

    @GetMapping("/v1/embedders")
    EmbedderList listEmbedders() {
        return new EmbedderList(embedders.list().stream()
                .map(embedder -> new EmbedderView(embedder.name(), embedder.model(), embedder.dimension()))
                .toList());
    }
}
