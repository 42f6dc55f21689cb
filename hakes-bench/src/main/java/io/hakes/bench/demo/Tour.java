package io.hakes.bench.demo;

import com.google.errorprone.annotations.FormatMethod;
import com.google.errorprone.annotations.FormatString;
import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.Progress;
import io.hakes.bench.data.Text;
import io.hakes.bench.harness.server.RestClient;
import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/** What the demo does and prints. Every step can be repeated on a collection that an earlier run left. */
final class Tour {
    private static final String NAME = "demo";
    static final String COLLECTION = "/v1/collections/" + NAME;

    private static final int LOAD_BATCH = 1_000;
    private static final int TEXT_WIDTH = 80;
    private static final Duration POLL_INTERVAL = Duration.ofMillis(100);
    private static final List<String> QUESTIONS =
            List.of("a doctor for animals", "what it costs to borrow money", "too sleepy to go on");

    private final RestClient rest;
    private final Duration timing;
    private final PrintStream out;
    private long stepStart = System.nanoTime();

    /** Each figure of speed is measured for as long as {@code timing}. */
    Tour(RestClient rest, Duration timing, PrintStream out) {
        this.rest = rest;
        this.timing = timing;
        this.out = out;
    }

    void run(Supplier<DataSet> embeddings) throws InterruptedException {
        DataSet set = embeddings.get();
        done("Embedded", "%,d WordNet texts with all-MiniLM-L6-v2", set.base().length);
        takeOver();
        load(set);
        done("Loaded", "%d dimensions each, with text and metadata, over REST", set.dimension());
        int partitions = build();
        train();

        String anId = showSearches();
        out.println();
        new SpeedComparison(rest, set, timing).print(partitions, out);
        rest.patch(COLLECTION, autoMaintain(true));
        out.printf("%nFind the neighbours of a stored text:%n");
        out.println("  " + rest.curl(COLLECTION + "/search", "{\"id\": \"" + anId + "\", \"k\": 3}"));
    }

    /** Turns automatic maintenance off, or the server would start the build before the demo could show it. */
    private void takeOver() throws InterruptedException {
        // The points bring their vectors, which are cached between runs. The server embeds the questions.
        rest.put(COLLECTION, Map.of("embedder", "local"));
        rest.patch(COLLECTION, autoMaintain(false));
        while (rest.get("/v1/jobs")
                .path("jobs")
                .valueStream()
                .anyMatch(job -> job.path("collection").asString().equals(NAME) && isUnderWay(job))) {
            Thread.sleep(POLL_INTERVAL);
        }
    }

    private static Map<String, Object> autoMaintain(boolean on) {
        return Map.of("index", Map.of("autoMaintain", on));
    }

    private static boolean isUnderWay(JsonNode job) {
        return List.of("queued", "running").contains(job.path("state").asString());
    }

    private void load(DataSet set) {
        int count = set.base().length;
        try (var progress = new Progress("Loading", count)) {
            for (int from = 0; from < count; from += LOAD_BATCH) {
                List<Map<String, Object>> points = IntStream.range(from, Math.min(from + LOAD_BATCH, count))
                        .mapToObj(row ->
                                point(row, set.base()[row], set.baseTexts().get(row)))
                        .toList();
                rest.post(COLLECTION + "/points", Map.of("points", points));
                progress.advance(points.size());
            }
        }
    }

    private static Map<String, Object> point(int row, float[] vector, Text text) {
        Map<String, String> metadata = Map.of(
                "kind", text.kind().name().toLowerCase(Locale.ROOT),
                "partOfSpeech", text.partOfSpeech(),
                "topic", text.topic());
        return Map.of("id", row, "vector", RestClient.base64(vector), "document", text.content(), "metadata", metadata);
    }

    /** Returns the number of partitions. */
    private int build() throws InterruptedException {
        JsonNode index = runJob(Map.of("type", "build", "train", false), "Building the index");
        int partitions = index.path("partitions").asInt();
        done(
                "Built",
                "%d partitions, 4-bit codes of %d dimensions",
                partitions,
                index.path("reducedDimension").asInt());
        return partitions;
    }

    private void train() throws InterruptedException {
        JsonNode training = runJob(Map.of("type", "train"), "Learning search parameters");
        done(
                "Trained",
                "validation recall %.3f -> %.3f, %s",
                training.path("baselineRecall").asDouble(),
                training.path("validationRecall").asDouble(),
                training.path("activated").asBoolean() ? "swapped in" : "not swapped in");
    }

    /** Returns the job's result. */
    private JsonNode runJob(Map<String, Object> request, String task) throws InterruptedException {
        JsonNode job = rest.post(COLLECTION + "/jobs", request);
        try (var progress = new Progress(task, 100)) {
            while (isUnderWay(job)) {
                progress.advanceTo(Math.round(100 * job.path("progress").asDouble()));
                Thread.sleep(POLL_INTERVAL);
                job = rest.get("/v1/jobs/" + job.path("id").asString());
            }
        }
        if (!job.path("state").asString().equals("succeeded")) {
            throw new IllegalStateException("the " + request.get("type") + " job ended as "
                    + job.path("state").asString() + ": " + job.path("error").asString("no reason given"));
        }
        return job.path("result");
    }

    /** Returns the id of the first hit shown. */
    private String showSearches() {
        String firstId = "";
        for (String question : QUESTIONS) {
            out.printf("%n> %s%n", question);
            Map<String, Object> search = Map.of("text", question, "k", 3);
            for (JsonNode hit : rest.post(COLLECTION + "/search", search).path("hits")) {
                String text = abridge(hit.path("document").asString());
                out.printf(Locale.ROOT, "  %.2f  %s%n", hit.path("score").asDouble(), text);
                firstId = firstId.isEmpty() ? hit.path("id").asString() : firstId;
            }
        }
        return firstId;
    }

    private static String abridge(String text) {
        return text.length() <= TEXT_WIDTH ? text : text.substring(0, text.lastIndexOf(' ', TEXT_WIDTH - 3)) + "...";
    }

    @FormatMethod
    private void done(String step, @FormatString String format, Object... arguments) {
        String detail = String.format(Locale.ROOT, format, arguments);
        long now = System.nanoTime();
        out.printf(Locale.ROOT, "%-9s %-58s %5.1f s%n", step, detail, (now - stepStart) / 1e9);
        stepStart = now;
    }
}
