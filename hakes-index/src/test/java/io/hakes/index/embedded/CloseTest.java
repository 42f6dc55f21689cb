package io.hakes.index.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.hakes.index.ChildJvm;
import io.hakes.index.Metric;
import io.hakes.index.Points;
import io.hakes.index.fault.Damage;
import io.hakes.index.fault.FaultyDisk;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** An index gives back what it holds when it is closed, and does not wait for the garbage collector. */
@EnabledOnOs(OS.LINUX)
class CloseTest {
    private static final float[][] VECTORS = Points.correlated(600, 16, 0, 1);

    @TempDir
    Path directory;

    @Test
    void closeUnmapsEveryFileWhateverWasDoneBefore() throws IOException {
        for (int round = 0; round < 2; round++) {
            HakesIndex index = open(directory);
            load(index);
            index.checkpoint();
            index.build();
            index.train();
            index.tune();
            load(index);
            index.checkpoint();
            Filter filter = Filter.where("n").lt(300);
            assertThat(index.search(Search.near(VECTORS[0]).filter(filter))).hasSize(10);
            assertThat(index.scroll(Scroll.all()).findFirst()).isPresent();
            assertThat(index.delete(filter)).isEqualTo(300);
            assertThat(mappings()).isNotEmpty().noneMatch(line -> line.endsWith("(deleted)"));
            index.close();
            assertThat(mappings()).isEmpty();
        }
    }

    @Test
    void anOpenOrACloseThatFailsLeavesNothingMapped() throws IOException {
        FaultyDisk disk = new FaultyDisk();
        HakesIndex index = open(disk.view(directory));
        load(index);
        index.checkpoint();
        load(index);
        disk.failWhen((_, _) -> true);
        assertThatIOException().isThrownBy(index::close);
        assertThat(mappings()).isEmpty();

        Damage.cut(directory.resolve("index.log"), 100);
        assertThatIOException().isThrownBy(() -> open(directory));
        assertThat(mappings()).isEmpty();
    }

    @Test
    void closeGivesBackTheMemoryOfAnIndexThatIsStillReferenced() throws Exception {
        String output = ChildJvm.run(List.of("-Xmx64m", "-XX:+DisableExplicitGC"), CloseTest.class);
        long grownMegabytes = Long.parseLong(output.lines().toList().getLast());
        assertThat(grownMegabytes)
                .as("resident after 16 closed indexes of 40 MB")
                .isLessThan(200);
    }

    /** The child: prints by how many megabytes its resident memory has grown. */
    public static void main(String[] arguments) throws IOException {
        List<HakesIndex> closed = new ArrayList<>();
        long before = residentMegabytes();
        for (int round = 0; round < 16; round++) {
            try (HakesIndex index = HakesIndex.inMemory(10_000, Metric.L2)) {
                IntStream.range(0, 1000).forEach(i -> index.upsert("p" + i, new float[10_000]));
                closed.add(index);
            }
        }
        System.out.println(residentMegabytes() - before);
        Reference.reachabilityFence(closed);
    }

    private static long residentMegabytes() throws IOException {
        String line = Files.readAllLines(Path.of("/proc/self/status")).stream()
                .filter(each -> each.startsWith("VmRSS:"))
                .findFirst()
                .orElseThrow();
        return Long.parseLong(line.replaceAll("\\D", "")) >> 10;
    }

    private List<String> mappings() throws IOException {
        String home = directory.toRealPath().toString();
        return Files.readAllLines(Path.of("/proc/self/maps")).stream()
                .filter(line -> line.contains(home))
                .toList();
    }

    private static void load(HakesIndex index) {
        index.upsert(IntStream.range(0, VECTORS.length)
                .mapToObj(i -> Point.of("p" + i, VECTORS[i]).withMetadata(Map.of("n", i)))
                .toList());
    }

    private static HakesIndex open(Path home) throws IOException {
        return HakesIndex.open(home, 16, Metric.L2, IndexOptions.defaults().withWriteLog());
    }
}
