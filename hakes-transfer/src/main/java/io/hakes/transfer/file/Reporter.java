package io.hakes.transfer.file;

import io.hakes.transfer.error.TransferException;
import java.io.Console;
import java.io.PrintWriter;
import java.io.Writer;
import java.time.Duration;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** Notes and progress, on standard error: a bar on a terminal, and a line now and then in a log. For one thread. */
public final class Reporter implements AutoCloseable {
    private static final long LINE_INTERVAL_NANOS = Duration.ofSeconds(10).toNanos();

    private final PrintWriter err;
    private final boolean terminal;
    private final Set<String> noted = new HashSet<>();
    private @Nullable ProgressBar bar;
    private long lastLine = System.nanoTime();

    public Reporter(PrintWriter err) {
        this(err, Stream.ofNullable(System.console()).anyMatch(Console::isTerminal));
    }

    private Reporter(PrintWriter err, boolean terminal) {
        this.err = err;
        this.terminal = terminal;
    }

    public static Reporter silent() {
        return new Reporter(new PrintWriter(Writer.nullWriter()), false);
    }

    /** Says a thing only once, since each of an import's many files may give rise to it. */
    public void note(String text) {
        if (noted.add(text)) {
            print(text);
        }
    }

    private void print(String text) {
        close();
        err.println(TransferException.printable(text));
        err.flush();
    }

    public void progress(String task, long done, long total) {
        if (terminal) {
            if (bar == null || !bar.getTaskName().equals(task)) {
                close();
                bar = new ProgressBarBuilder()
                        .setTaskName(task)
                        .setInitialMax(total)
                        .startsFrom(done, Duration.ZERO)
                        .setStyle(ProgressBarStyle.ASCII)
                        .setUpdateIntervalMillis(200)
                        .setMaxRenderedLength(79)
                        .clearDisplayOnFinish()
                        .build();
            }
            bar.maxHint(total).stepTo(done);
        } else if (System.nanoTime() - lastLine >= LINE_INTERVAL_NANOS) {
            lastLine = System.nanoTime();
            print(task + ": " + Math.min(100, 100 * done / Math.max(1, total)) + "%");
        }
    }

    /** Takes the bar off the screen. */
    @Override
    public void close() {
        if (bar != null) {
            bar.close();
            bar = null;
        }
    }

    /** Returns "1 row" or "1,000 rows". */
    public static String count(long number, String noun) {
        String plural = noun.endsWith("s") ? noun + "es" : noun + "s";
        return String.format(Locale.ROOT, "%,d %s", number, number == 1 ? noun : plural);
    }
}
