package io.hakes.bench.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.Embedder;
import io.hakes.bench.data.ExactNeighbours;
import io.hakes.bench.data.Model;
import io.hakes.bench.data.Text;
import io.hakes.bench.harness.server.InProcessServer;
import io.hakes.bench.harness.server.RestClient;
import io.hakes.index.Metric;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class TourTest {
    private static final int QUERIES = 10;

    @Test
    void theTourRunsAgainOnTheDataThatItLeft(@TempDir Path data) throws Exception {
        DataSet set = sentences();
        for (int run = 0; run < 2; run++) {
            var printed = new ByteArrayOutputStream();
            try (var server = InProcessServer.start(0, data);
                    var rest = new RestClient(server.uri(), System.getenv("HAKES_API_KEY"))) {
                new Tour(rest, Duration.ofMillis(10), new PrintStream(printed, true, UTF_8)).run(() -> set);

                assertThat(rest.get(Tour.COLLECTION).path("count").asInt()).isEqualTo(set.base().length);
                assertThat(rest.get(Tour.COLLECTION).at("/index/autoMaintain").asBoolean())
                        .isTrue();
                assertThat(nearestByText(rest, "a doctor for animals")).startsWith("the veterinarian");
            }
            assertThat(printed.toString(UTF_8))
                    .containsPattern("Built +[1-9]\\d* partitions, 4-bit codes of [1-9]")
                    .containsPattern("Trained +validation recall (1\\.000|0\\.[1-9]\\d+) -> (1\\.000|0\\.[1-9])")
                    .containsPattern("> a doctor for animals\\s+0\\.\\d+  the veterinarian")
                    .containsPattern("exact +1\\.000");
        }
    }

    /** Takes the console's steps. */
    private static String nearestByText(RestClient rest, String text) {
        assertThat(rest.get(Tour.COLLECTION).path("embedder").asString()).isEqualTo("local");
        return rest.post(Tour.COLLECTION + "/search", Map.of("text", text, "mode", "vector"))
                .at("/hits/0/document")
                .asString();
    }

    private static DataSet sentences() {
        List<Text> texts = new ArrayList<>();
        for (String who : "pilot baker veterinarian judge sailor farmer poet miner tailor banker".split(" ")) {
            for (String did : "sang waited ran cooked wept painted argued slept".split(" ")) {
                for (String where : "harbour forest kitchen desert library".split(" ")) {
                    texts.add(
                            new Text("the " + who + " " + did + " in the " + where, Text.Kind.EXAMPLE, "verb.social"));
                }
            }
        }
        try (var embedder = new Embedder(Model.MINI_LM)) {
            float[][] vectors =
                    texts.stream().map(Text::content).map(embedder::embed).toArray(float[][]::new);
            float[][] queries = Arrays.copyOf(vectors, QUERIES);
            float[][] base = Arrays.copyOfRange(vectors, QUERIES, vectors.length);
            return new DataSet(
                    "sentences",
                    Metric.COSINE,
                    base,
                    queries,
                    texts.subList(QUERIES, texts.size()),
                    texts.subList(0, QUERIES),
                    ExactNeighbours.find(Metric.COSINE, base, queries, 10));
        }
    }
}
