package io.hakes.bench.soak;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.served.Served;
import io.hakes.index.Metric;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("long")
class AuditTest {
    private final Random random = new Random(1);

    /** The collection is too small to be indexed, so its recall is 1 whatever the vectors. */
    @Test
    void aServerThatGotEveryWritePassesAndOneThatMissedAnyKindFails() throws IOException {
        Churn churn = new Churn(vectors().limit(2000).toList(), 300);
        float[][] queries = vectors().limit(50).toArray(float[][]::new);
        DataSet set = new DataSet("random", Metric.L2, queries, queries, List.of(), List.of(), new int[0][]);
        try (Served served = new Served(null, null, 4, Metric.L2)) {
            for (int i = 0; i < 12; i++) {
                Churn.Write write = churn.next();
                assertThat(failures(served, churn, set)).anyMatch(failure -> failure.contains("does not hold"));
                served.post(write.route(), write.body());
                assertThat(failures(served, churn, set)).isEmpty();
            }
            served.post("/points/delete", Map.of("filter", Map.of("shelf", Map.of("$lt", 3))));
            assertThat(failures(served, churn, set))
                    .filteredOn(failure -> failure.contains("recall"))
                    .hasSize(2);
        }
    }

    private static List<String> failures(Served served, Churn churn, DataSet set) {
        Verdict verdict = new Verdict();
        Audit audit = new Audit("server", served, churn.points(), verdict);
        audit.points();
        audit.recall(set);
        return verdict.failures();
    }

    private Stream<float[]> vectors() {
        return Stream.generate(
                () -> new float[] {random.nextFloat(), random.nextFloat(), random.nextFloat(), random.nextFloat()});
    }
}
