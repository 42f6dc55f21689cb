package io.hakes.bench.peers.report;

import static io.hakes.bench.harness.report.Table.cell;

import io.hakes.bench.peers.measure.Timing;
import io.hakes.bench.peers.report.PeerResults.Entry;
import io.hakes.bench.peers.report.PeerResults.Point;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.springframework.web.util.HtmlUtils;

/**
 * Draws queries a second against recall. Both scales are logarithmic, recall's in the share that is missed. The plot
 * has its own white ground, so that it reads the same on a dark page.
 */
final class CurvePlot {
    private static final int LEFT = 64;
    private static final int WIDTH = 530;
    private static final int TOP = 40;
    private static final int HEIGHT = 330;
    private static final double[] RECALLS = {0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.998};
    private static final double LEAST = RECALLS[0];
    private static final double MOST = 0.999;

    /** Okabe and Ito's colours, which the colour-blind can tell apart. A variant has its peer's, and dashes. */
    private static final Map<String, String> COLOURS = Map.of(
            "hakes", "#0072b2", "faiss", "#d55e00", "hnswlib", "#009e73", "jvector", "#cc79a7", "lucene", "#e69f00");

    private record Mark(double recall, double speed) {}

    private final StringBuilder svg = new StringBuilder("""
            <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 420" font-family="sans-serif" font-size="13">
            <rect width="720" height="420" rx="6" fill="white"/>
            """);
    private final double slowest;
    private final double fastest;

    private CurvePlot(DoubleSummaryStatistics speeds) {
        slowest = speeds.getCount() == 0 ? 1 : speeds.getMin() / 1.2;
        fastest = speeds.getCount() == 0 ? 10 : speeds.getMax() * 1.2;
    }

    static String svg(PeerResults results, String threads, Function<Point, List<Timing>> rounds) {
        List<List<Mark>> fronts =
                results.entries().stream().map(entry -> front(entry, rounds)).toList();
        var plot = new CurvePlot(
                fronts.stream().flatMap(List::stream).mapToDouble(Mark::speed).summaryStatistics());
        plot.text(LEFT, 24, "start", "Queries a second on " + results.set() + ", " + threads);
        plot.axes();
        for (int i = 0; i < fronts.size(); i++) {
            plot.curve(results.entries().get(i).peer(), fronts.get(i), TOP + 10 + 22 * i);
        }
        return plot.svg + "</svg>\n";
    }

    /** The points that no other of the peer's beats in both recall and speed. */
    private static List<Mark> front(Entry entry, Function<Point, List<Timing>> rounds) {
        List<Mark> front = new ArrayList<>();
        entry.curve().stream()
                .map(point -> new Mark(
                        point.recall(), Timing.median(rounds.apply(point)).perSecond()))
                .filter(mark -> mark.recall >= LEAST && mark.recall <= MOST)
                .sorted(Comparator.comparingDouble(Mark::recall).reversed())
                .forEachOrdered(mark -> {
                    if (front.isEmpty() || mark.speed > front.getLast().speed) {
                        front.add(mark);
                    }
                });
        return front;
    }

    private void axes() {
        for (double recall : RECALLS) {
            svg.append(cell("<path stroke=\"#ddd\" d=\"M%.1f %dv%d\"/>%n", x(recall), TOP, HEIGHT));
            text(x(recall), TOP + HEIGHT + 18, "middle", Double.toString(recall));
        }
        text(LEFT + WIDTH / 2.0, TOP + HEIGHT + 40, "middle", "Recall10@10");
        for (long decade = 1; decade < fastest; decade *= 10) {
            for (long speed : new long[] {decade, 2 * decade, 5 * decade}) {
                if (speed >= slowest && speed <= fastest) {
                    svg.append(cell("<path stroke=\"#ddd\" d=\"M%d %.1fh%d\"/>%n", LEFT, y((double) speed), WIDTH));
                    text(LEFT - 8, y((double) speed) + 4, "end", cell("%,d", speed));
                }
            }
        }
    }

    private void curve(String peer, List<Mark> marks, int legend) {
        String colour = COLOURS.getOrDefault(peer.replaceFirst("-.*", ""), "#555");
        String pen = cell(
                "fill=\"none\" stroke=\"%s\" stroke-width=\"2\"%s",
                colour,
                peer.contains("-") ? cell(" stroke-dasharray=\"%s\"", peer.endsWith("-tuned") ? "2 3" : "6 4") : "");
        String points = marks.stream()
                .map(mark -> cell("%.1f,%.1f", x(mark.recall), y(mark.speed)))
                .collect(Collectors.joining(" "));
        svg.append(cell("<polyline %s points=\"%s\"/>%n", pen, points));
        for (Mark mark : marks) {
            svg.append(cell(
                    "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.5\" fill=\"%s\"/>%n",
                    x(mark.recall), y(mark.speed), colour));
        }
        svg.append(cell("<path %s d=\"M%d %dh26\"/>%n", pen, LEFT + WIDTH + 10, legend));
        text(LEFT + WIDTH + 42, legend + 4, "start", peer);
    }

    private void text(double x, double y, String anchor, String words) {
        svg.append(cell(
                "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\" fill=\"#222\">%s</text>%n",
                x, y, anchor, HtmlUtils.htmlEscape(words, "UTF-8")));
    }

    private static double x(double recall) {
        return LEFT + WIDTH * Math.log((1 - recall) / (1 - LEAST)) / Math.log((1 - MOST) / (1 - LEAST));
    }

    private double y(double speed) {
        return TOP + HEIGHT * Math.log(speed / fastest) / Math.log(slowest / fastest);
    }
}
