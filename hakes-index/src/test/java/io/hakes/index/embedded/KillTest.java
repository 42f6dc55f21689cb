package io.hakes.index.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.ChildJvm;
import io.hakes.index.Metric;
import io.hakes.index.Seeds;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A process writes to an index with a write log, checkpoints and builds beside that, and is killed. */
class KillTest {
    private static final int BATCH = 5;
    private static final int MAX_WRITES = 100_000;
    private static final String ACKNOWLEDGED = "acknowledged ";

    @Test
    void everyAcknowledgedWriteIsThereWholeAfterEachKill(@TempDir Path directory) throws Exception {
        Random random = Seeds.random(1);
        int writes = 0;
        for (int round = 0; round < 4; round++) {
            int acknowledged = writeAndKill(directory, writes, 50 + random.nextInt(250));
            // Every other time with the log off, which must lose nothing either.
            try (HakesIndex index = open(directory, round % 2 == 0)) {
                writes = index.count() / BATCH;
                assertThat(writes).isBetween(acknowledged, acknowledged + 1);
                assertThat(index.scroll(Scroll.all()).toList())
                        .isEqualTo(IntStream.range(0, writes)
                                .mapToObj(KillTest::batch)
                                .flatMap(List::stream)
                                .toList());
                assertThat(index.search(Search.near(new float[2]).k(index.count())))
                        .hasSize(index.count());
            }
        }
    }

    /** The child: writes batches from the given number on, and prints how many there are after each. */
    public static void main(String[] arguments) throws IOException {
        try (HakesIndex index = open(Path.of(arguments[0]), true)) {
            Thread.ofPlatform().daemon().start(() -> maintain(index));
            for (int number = Integer.parseInt(arguments[1]); number < MAX_WRITES; number++) {
                index.upsert(batch(number));
                System.out.println(ACKNOWLEDGED + (number + 1));
            }
        }
    }

    private static void maintain(HakesIndex index) {
        try {
            for (int round = 1; ; round++) {
                index.checkpoint();
                if (round % 5 == 0 && index.count() > 0) {
                    index.build();
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns how many writes the child had acknowledged in all. */
    private static int writeAndKill(Path directory, int first, int more) throws Exception {
        Process child = ChildJvm.start(List.of(), KillTest.class, directory.toString(), String.valueOf(first));
        int acknowledged = first;
        List<String> other = new ArrayList<>();
        try (BufferedReader output = child.inputReader()) {
            for (String line; (line = output.readLine()) != null; ) {
                if (!line.startsWith(ACKNOWLEDGED)) {
                    other.add(line);
                } else if (++acknowledged == first + more) {
                    // Through the handle, which leaves the pipe open for the lines that are still in it.
                    child.toHandle().destroyForcibly();
                }
            }
        } finally {
            child.destroyForcibly().waitFor();
        }
        assertThat(other).noneMatch(line -> line.contains("Exception"));
        assertThat(acknowledged).as(other.toString()).isBetween(first + more, MAX_WRITES - 1);
        return acknowledged;
    }

    private static List<Point> batch(int number) {
        return IntStream.range(0, BATCH)
                .mapToObj(i -> Point.of(number + "-" + i, new float[] {number, i})
                        .withMetadata(Map.of("batch", number))
                        .withDocument("text ".repeat(number % 50)))
                .toList();
    }

    private static HakesIndex open(Path directory, boolean logged) throws IOException {
        IndexOptions options = logged ? IndexOptions.defaults().withWriteLog() : IndexOptions.defaults();
        return HakesIndex.open(directory, 2, Metric.L2, options);
    }
}
