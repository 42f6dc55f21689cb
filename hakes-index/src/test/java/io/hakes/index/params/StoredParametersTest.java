package io.hakes.index.params;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.index.Metric;
import io.hakes.index.fault.Fuzz;
import io.hakes.index.file.LaterVersionException;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StoredParametersTest {
    private final Random random = new Random(1);
    private final InsertParameters insert = new InsertParameters(
            new Reduction(new Centring(Metric.DOT, floats(6), 1, 1), floats(6 * 4), floats(4)),
            new Centroids(floats(3 * 4), floats(3)),
            new Codebook(floats(4 * Codebook.ENTRIES)),
            4,
            new Assignments(3, 0.5f));

    @Test
    void anyBytesGiveParametersThatEncodeOrAClearError() {
        new Fuzz(5000, List.of(insert.toBytes()))
                .run(
                        bytes -> {
                            InsertParameters read = InsertParameters.fromBytes(bytes);
                            byte[] code = read.encode(new float[][] {floats(read.dimension())})[0];
                            assertThat(Code.partition(code)).isBetween(0, read.partitions() - 1);
                        },
                        IllegalArgumentException.class);
        new Fuzz(5000, List.of(SearchParameters.base(insert).toBytes()))
                .run(SearchParameters::fromBytes, IllegalArgumentException.class);
    }

    @Test
    void theLimitForAThirdPartitionIsKept() {
        float[][] vectors = Stream.generate(() -> floats(6)).limit(100).toArray(float[][]::new);
        for (float limit : new float[] {1e-9f, 1e9f}) {
            InsertParameters stored = new InsertParameters(
                    insert.reduction(), insert.centroids(), insert.codebook(), 4, new Assignments(3, limit));
            assertThat(Stream.of(InsertParameters.fromBytes(stored.toBytes()).encode(vectors))
                            .map(Code::partitions))
                    .allSatisfy(partitions ->
                            assertThat(partitions).hasSize(limit < 1 ? 3 : 2).doesNotHaveDuplicates());
        }
    }

    @Test
    void aLaterLayoutIsToldFromDamage() {
        byte[] bytes = insert.toBytes();
        bytes[0] = 3;
        assertThatThrownBy(() -> InsertParameters.fromBytes(bytes)).isInstanceOf(LaterVersionException.class);
        bytes[0] = 0;
        assertThatThrownBy(() -> InsertParameters.fromBytes(bytes)).isExactlyInstanceOf(IllegalArgumentException.class);
    }

    private float[] floats(int count) {
        float[] values = new float[count];
        for (int i = 0; i < count; i++) {
            values[i] = random.nextFloat();
        }
        return values;
    }
}
