package io.hakes.bench.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * A labelled set in the layout of BEIR: {@code corpus.jsonl}, {@code queries.jsonl}, and {@code qrels/test.tsv} or
 * {@code qrels.tsv}. Each may be gzipped.
 *
 * @param documents by id, each as its title and its text
 * @param queries by id, those that have a relevant document
 * @param relevance for each query's id, the grades above 0 by document id
 */
record BeirFolder(
        Map<String, String> documents, Map<String, String> queries, Map<String, Map<String, Integer>> relevance) {

    static final int CUTOFF = 10;

    static BeirFolder read(Path folder) throws IOException {
        Map<String, Map<String, Integer>> relevance = new HashMap<>();
        for (String line : lines(folder, "qrels/test.tsv", "qrels.tsv")) {
            String[] fields = line.strip().split("\\s+", -1);
            if (fields.length < 3) {
                throw new IOException("a judgement needs a query's id, a document's id and a grade: " + line);
            }
            // That passes over the header too.
            if (fields[fields.length - 1].matches("[1-9][0-9]?")) {
                relevance
                        .computeIfAbsent(fields[0], _ -> new HashMap<>())
                        .put(fields[fields.length - 2], Integer.valueOf(fields[fields.length - 1]));
            }
        }
        Map<String, String> queries = texts(folder, "queries.jsonl");
        queries.keySet().retainAll(relevance.keySet());
        if (queries.isEmpty()) {
            throw new IOException("no query in " + folder + " has a relevant document");
        }
        return new BeirFolder(texts(folder, "corpus.jsonl"), queries, relevance);
    }

    /**
     * Returns the mean nDCG at the cutoff, with the grades as gains. As in BEIR, a document that has the query's own id
     * is no hit.
     *
     * @param ranking gives the ids of more hits than the cutoff for a query's text, best first
     */
    double ndcg(Function<String, List<String>> ranking) {
        return queries.entrySet().stream()
                .mapToDouble(query -> {
                    Map<String, Integer> grades = requireNonNull(relevance.get(query.getKey()));
                    Stream<String> hits =
                            ranking.apply(query.getValue()).stream().filter(id -> !id.equals(query.getKey()));
                    return discounted(hits.map(id -> grades.getOrDefault(id, 0)))
                            / discounted(grades.values().stream().sorted(Comparator.reverseOrder()));
                })
                .average()
                .orElseThrow();
    }

    private static double discounted(Stream<Integer> gains) {
        List<Integer> first = gains.limit(CUTOFF).toList();
        return IntStream.range(0, first.size())
                .mapToDouble(i -> first.get(i) * Math.log(2) / Math.log(i + 2))
                .sum();
    }

    private static Map<String, String> texts(Path folder, String name) throws IOException {
        Map<String, String> texts = new LinkedHashMap<>();
        for (String line : lines(folder, name)) {
            JsonNode entry = JsonMapper.shared().readTree(line);
            String text =
                    (entry.path("title").asString("") + " " + entry.path("text").asString("")).strip();
            if (!text.isEmpty()) {
                texts.put(entry.required("_id").asString(), text);
            }
        }
        return texts;
    }

    private static List<String> lines(Path folder, String... names) throws IOException {
        Path file = Stream.of(names)
                .flatMap(name -> Stream.of(folder.resolve(name), folder.resolve(name + ".gz")))
                .filter(Files::exists)
                .findFirst()
                .orElseThrow(() -> new IOException(folder + " has no " + String.join(" or ", names)));
        try (InputStream stored = Files.newInputStream(file);
                InputStream in = file.toString().endsWith(".gz") ? new GZIPInputStream(stored) : stored) {
            return new String(in.readAllBytes(), UTF_8)
                    .replaceFirst("^\uFEFF", "")
                    .lines()
                    .filter(line -> !line.isBlank())
                    .toList();
        }
    }
}
