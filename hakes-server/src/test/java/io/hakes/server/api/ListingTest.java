package io.hakes.server.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.file.DurableFiles;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.Topology;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;

/** The paged list of collections, and the limit on their number. */
@ExtendWith(Topology.Cleanup.class)
class ListingTest {
    private static final Map<String, ?> SMALL = Map.of("dimension", 2, "metric", "l2");

    @ParameterizedTest
    @EnumSource(names = {"STANDALONE", "CLUSTER_BY_ID"})
    void pagesHaveEachNameOnceThoughCollectionsComeAndGoBetweenThem(Topology topology) {
        Api api = topology.api();
        List<String> names = List.of("page", "page-b", "page-c", "page-d", "page-e", "pagf");
        names.reversed()
                .forEach(name -> api.put("/v1/collections/" + name, SMALL).expect(201));

        JsonNode first = api.get("/v1/collections?prefix=page-&limit=2").ok();
        assertThat(names(first)).containsExactly("page-b", "page-c");
        api.delete("/v1/collections/page-c").expect(204);
        api.put("/v1/collections/page-a", SMALL).expect(201);
        JsonNode last = api.get("/v1/collections?prefix=page-&limit=2&cursor="
                        + first.get("nextCursor").asString())
                .ok();
        assertThat(names(last)).containsExactly("page-d", "page-e");
        assertThat(last.get("nextCursor").isNull()).isTrue();

        JsonNode whole = api.get("/v1/collections").ok();
        assertThat(names(whole)).containsSequence("page", "page-a", "page-b", "page-d", "page-e", "pagf");
        assertThat(whole.get("nextCursor").isNull()).isTrue();
        assertThat(names(api.get("/v1/collections?prefix=pagg").ok())).isEmpty();
        names(api.get("/v1/collections?prefix=pag").ok())
                .forEach(name -> api.delete("/v1/collections/" + name).expect(204));
    }

    @ParameterizedTest
    @CsvSource({
        "limit=0, at least 1",
        "limit=many, whole number",
        "limit=99999999999, whole number",
        "cursor=docs, nextCursor",
        "cursor=AAAAAGRvY3M, nextCursor",
        "limit=1&limit=2, at most once",
        "name=docs, prefix"
    })
    void aBadParameterIsRefused(String query, String detail) {
        Topology.STANDALONE.api().get("/v1/collections?" + query).isProblem(400, "invalid_request", detail);
    }

    @Test
    void noRaceTakesTheCollectionsPastTheirLimitAndADropMakesRoom(@TempDir Path directory) throws IOException {
        try (Deployment server = Deployment.standalone(directory, "--hakes.limits.collections=3")) {
            Api api = server.api();
            List<CompletableFuture<Api.Reply>> tries = IntStream.range(0, 12)
                    .mapToObj(i -> CompletableFuture.supplyAsync(
                            () -> api.put("/v1/collections/c" + i, SMALL), Thread::startVirtualThread))
                    .toList();
            assertThat(tries.stream().map(CompletableFuture::join).filter(reply -> reply.status() != 201))
                    .hasSize(9)
                    .allSatisfy(reply ->
                            reply.isProblem(400, "limit_exceeded", "3 collections", "hakes.limits.collections"));
            assertThat(DurableFiles.list(server.data("server").resolve("log"))).hasSize(3);

            String kept =
                    "/v1/collections/" + names(api.get("/v1/collections").ok()).getFirst();
            api.put(kept, SMALL).ok();
            api.delete(kept).expect(204);
            api.put("/v1/collections/another", SMALL).expect(201);
        }
    }

    private static List<String> names(JsonNode page) {
        return page.get("collections")
                .valueStream()
                .map(each -> each.get("name").asString())
                .toList();
    }
}
