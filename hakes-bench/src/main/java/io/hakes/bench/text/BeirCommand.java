package io.hakes.bench.text;

import io.hakes.bench.harness.report.Report;
import io.hakes.bench.harness.server.CollectionClient;
import io.hakes.bench.harness.server.InProcessServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Gatherers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ./hakes bench beir}: nDCG@10 of each kind of search on a labelled set, through a server and its embedder. */
@Command(name = "beir", description = "Scores keyword, vector and hybrid search on a folder in BEIR's layout.")
public final class BeirCommand implements Callable<Integer> {

    private static final int BATCH = 64;

    @Parameters(paramLabel = "FOLDER", description = "It has corpus.jsonl, queries.jsonl and qrels/test.tsv.")
    Path folder = Path.of("");

    @Option(names = "--embedder", description = "Default: ${DEFAULT-VALUE}.")
    String embedder = "local";

    @Override
    public Integer call() throws IOException {
        BeirFolder set = BeirFolder.read(folder);
        Report.line(
                "%,d documents, %,d queries%n",
                set.documents().size(), set.queries().size());
        List<String> ids = List.copyOf(set.documents().keySet());
        try (PlainLucene lucene = new PlainLucene(List.copyOf(set.documents().values()))) {
            print(
                    "plain Lucene",
                    set.ndcg(text -> Arrays.stream(lucene.search(text, BeirFolder.CUTOFF + 1))
                            .mapToObj(ids::get)
                            .toList()));
        }
        Map<String, ?> settings = Map.of(
                "embedder", embedder, "text", Map.of("language", "english"), "index", Map.of("autoMaintain", false));
        try (InProcessServer server = InProcessServer.start()) {
            CollectionClient collection = server.collection().create(settings);
            set.documents().entrySet().stream()
                    .map(document -> Map.of("id", document.getKey(), "document", document.getValue()))
                    .gather(Gatherers.windowFixed(BATCH))
                    .forEach(points -> collection.post("/points", Map.of("points", points)));
            score(set, collection, "", true);
            collection.runJob(
                    Map.of("type", "build", "train", true, "sharding", Map.of("refineShards", 2, "filterGroups", 2)));
            score(set, collection, ", two shards and two groups", true);
            score(set, collection, ", the same through the index", false);
        }
        return 0;
    }

    private static void score(BeirFolder set, CollectionClient collection, String shape, boolean exact) {
        print("keyword" + shape, set.ndcg(text -> search(collection, Map.of("text", text, "mode", "keyword"))));
        for (String mode : List.of("vector", "hybrid")) {
            print(
                    mode + shape,
                    set.ndcg(text -> search(collection, Map.of("text", text, "mode", mode, "exact", exact))));
        }
        Map<String, ?> byRank = Map.of("method", "rrf");
        print(
                "hybrid by rrf" + shape,
                set.ndcg(text -> search(collection, Map.of("text", text, "fusion", byRank, "exact", exact))));
    }

    private static List<String> search(CollectionClient collection, Map<String, ?> query) {
        Map<String, Object> request = new HashMap<>(query);
        request.putAll(Map.of("k", BeirFolder.CUTOFF + 1, "include", List.of()));
        return collection
                .post("/search", request)
                .get("hits")
                .valueStream()
                .map(hit -> hit.get("id").asString())
                .toList();
    }

    private static void print(String search, double ndcg) {
        Report.line("%-52s nDCG@10 %.4f", search, ndcg);
    }
}
