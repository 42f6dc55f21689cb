package io.hakes.core.wire;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.stage.Call;
import io.hakes.core.stage.Target;
import org.junit.jupiter.api.Test;
import org.springframework.http.HttpStatus;
import org.springframework.web.reactive.function.client.ClientResponse;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.publisher.Mono;

class StageClientTest {
    private static final String ADDRESS = "http://127.0.0.1:1";
    private static final StreamId SHARD = new StreamId(Role.REFINE, 2, 0);

    @Test
    void aWorkerWithoutOurRoutesIsSaidToSpeakAnotherWireVersion() {
        StageClient client = new StageClient(WebClient.builder()
                .exchangeFunction(_ ->
                        Mono.just(ClientResponse.create(HttpStatus.NOT_FOUND).build()))
                .build());
        assertThatThrownBy(client.call(ADDRESS, new Target("id", SHARD, 0, 0), new Call.Measure())::block)
                .matches(ErrorCode.UNAVAILABLE::matches)
                .hasMessageContainingAll("refine shard 2 at " + ADDRESS, "another wire version");
        assertThatThrownBy(() -> client.files(ADDRESS, "id", SHARD)).hasMessageContaining("another wire version");
    }
}
