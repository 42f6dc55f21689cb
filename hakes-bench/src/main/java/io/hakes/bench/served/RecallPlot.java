package io.hakes.bench.served;

import java.util.List;
import java.util.Locale;
import java.util.function.DoubleToIntFunction;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;

/** Draws recall over time, above the collection's size. */
final class RecallPlot {
    private static final int LEFT = 50;
    private static final int WIDTH = 640;
    private static final int TOP = 30;
    private static final int HEIGHT = 220;

    /** One look at the collection. */
    record Point(double seconds, double recall, int points) {}

    private RecallPlot() {}

    static String svg(List<Point> course, double target) {
        double end = course.getLast().seconds();
        double floor = Math.floor(10
                        * Math.min(
                                0.8,
                                course.stream().mapToDouble(Point::recall).min().orElseThrow()))
                / 10;
        int most = course.stream().mapToInt(Point::points).max().orElseThrow();
        DoubleToIntFunction x = seconds -> (int) (LEFT + WIDTH * seconds / end);
        DoubleToIntFunction y = recall -> (int) (TOP + HEIGHT * (1 - recall) / (1 - floor));
        StringBuilder svg = new StringBuilder("""
                <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 740 280" font-family="sans-serif" font-size="12">
                <rect width="740" height="280" fill="white"/>
                """);
        svg.append(text(LEFT, 18, "Recall10@10 (line), its target (dashes), and points up to " + most + " (shaded)"));
        svg.append("<polygon fill=\"#e6ebf2\" points=\""
                + x.applyAsInt(course.getFirst().seconds()) + "," + (TOP + HEIGHT) + " "
                + line(course, x, point -> TOP + HEIGHT - HEIGHT * point.points() / most) + " " + (LEFT + WIDTH) + ","
                + (TOP + HEIGHT) + "\"/>\n");
        for (long step = Math.round(floor * 20); step <= 20; step++) {
            svg.append(text(14, y.applyAsInt(step / 20.0) + 4, String.format(Locale.ROOT, "%.2f", step / 20.0)));
        }
        for (int seconds = 0; seconds < end; seconds += 20) {
            svg.append(text(x.applyAsInt(seconds), TOP + HEIGHT + 18, seconds + " s"));
        }
        svg.append("<path stroke=\"#555\" stroke-dasharray=\"5\" d=\"M" + LEFT + " " + y.applyAsInt(target) + "h"
                + WIDTH + "\"/>\n");
        svg.append("<polyline fill=\"none\" stroke=\"#1f5fbf\" stroke-width=\"2\" points=\""
                + line(course, x, point -> y.applyAsInt(point.recall())) + "\"/>\n");
        return svg.append("</svg>\n").toString();
    }

    private static String line(List<Point> course, DoubleToIntFunction x, ToIntFunction<Point> y) {
        return course.stream()
                .map(point -> x.applyAsInt(point.seconds()) + "," + y.applyAsInt(point))
                .collect(Collectors.joining(" "));
    }

    private static String text(int x, int y, String words) {
        return "<text x=\"" + x + "\" y=\"" + y + "\">" + words + "</text>\n";
    }
}
