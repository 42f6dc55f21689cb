package io.hakes.transfer;

import static io.hakes.transfer.error.TransferException.printable;

import io.hakes.client.ClusterInfo;
import io.hakes.client.CollectionInfo;
import io.hakes.client.CollectionPage;
import java.io.PrintWriter;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Lays out what {@code hakes status} prints. */
final class StatusReport {
    private static final String UNKNOWN = "-";

    private final PrintWriter out;

    StatusReport(PrintWriter out) {
        this.out = out;
    }

    void health(URI url, ClusterInfo cluster) {
        line("HAKES " + cluster.version() + " at " + url + " is " + LowerCaseName.of(cluster.status()) + ".");
        for (ClusterInfo.Problem problem : cluster.problems()) {
            line("");
            line("! " + (problem.collection() == null ? "" : problem.collection() + ": ") + problem.effect());
            line("  " + problem.detail());
        }
    }

    void nodes(List<ClusterInfo.Node> nodes) {
        table(
                List.of("NODE", "ADDRESS", "POINTS", "LAG", "STATE"),
                nodes.stream().map(StatusReport::row).toList());
    }

    void collections(CollectionPage page) {
        List<List<String>> rows = new ArrayList<>(
                page.collections().stream().map(StatusReport::row).toList());
        page.unavailable()
                .forEach((name, cause) ->
                        rows.add(List.of(name, UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN, "unreadable: " + cause)));
        if (rows.isEmpty()) {
            line("");
            line("There are no collections.");
            return;
        }
        table(List.of("COLLECTION", "POINTS", "DIMENSION", "METRIC", "RECALL", "INDEX"), rows);
        if (page.nextCursor() != null) {
            line("There are more, which --all lists.");
        }
    }

    private static List<String> row(ClusterInfo.Node node) {
        Integer part = node.group() != null ? node.group() : node.shard();
        return List.of(
                node.role() + (part == null ? "" : " " + part),
                node.address(),
                part == null ? UNKNOWN : number(node.points()),
                part == null || !node.ready() ? UNKNOWN : number(node.lag()),
                (node.ready() ? "ready" : "not ready")
                        + (node.problem() == null ? "" : (node.ready() ? ", but " : ": ") + node.problem()));
    }

    private static List<String> row(CollectionInfo collection) {
        return List.of(
                collection.name(),
                collection.count() == null ? UNKNOWN : number(collection.count()),
                Integer.toString(collection.dimension()),
                LowerCaseName.of(collection.metric()),
                collection.measuredRecall() == null
                        ? UNKNOWN
                        : String.format(
                                Locale.ROOT, "%.3f", collection.measuredRecall().recall()),
                collection.index().state());
    }

    private static String number(long value) {
        return String.format(Locale.ROOT, "%,d", value);
    }

    /** The last column may hold a sentence, so it is not padded. */
    private void table(List<String> heading, List<List<String>> body) {
        List<List<String>> rows =
                Stream.concat(Stream.of(heading), body.stream()).toList();
        int[] widths = IntStream.range(0, heading.size() - 1)
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElseThrow())
                .toArray();
        line("");
        for (List<String> row : rows) {
            StringBuilder text = new StringBuilder();
            for (int column = 0; column < widths.length; column++) {
                text.append(row.get(column))
                        .repeat(' ', widths[column] - row.get(column).length() + 2);
            }
            line(text + row.getLast());
        }
    }

    private void line(String text) {
        out.println(printable(text));
    }
}
