package io.hakes.gateway.maintain;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionMapTest {

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 7})
    void shardsGetEqualWeightAndNeighboursStayTogether(int shards) {
        // Partitions of unequal weight along a line, numbered in no order.
        Random random = new Random(shards);
        List<Integer> atPlace = new ArrayList<>(IntStream.range(0, 200).boxed().toList());
        Collections.shuffle(atPlace, random);
        int[] places = random.doubles(20_000).mapToInt(x -> (int) (200 * x * x)).toArray();
        double[][] centres = new double[200][];
        Arrays.setAll(centres, partition -> {
            int place = atPlace.indexOf(partition);
            return new double[] {1000 + random.nextFloat(), place, -place};
        });
        int[] assigned = Arrays.stream(places).map(atPlace::get).toArray();
        int[] sizes = new int[200];
        Arrays.stream(assigned).forEach(partition -> sizes[partition]++);

        int[] map = PartitionMap.of(centres, sizes, shards);

        int[] weights = new int[shards];
        Arrays.stream(assigned).forEach(partition -> weights[map[partition]]++);
        assertThat(Arrays.stream(weights)).allMatch(weight -> Math.abs(weight * shards / 20_000.0 - 1) < 0.1);
        assertThat(IntStream.range(1, 200).filter(place -> map[atPlace.get(place)] != map[atPlace.get(place - 1)]))
                .hasSize(shards - 1);
    }

    @Test
    void moreShardsThanPartitionsIsNoFault() {
        assertThat(PartitionMap.of(new double[][] {{1}, {1}}, new int[] {1, 1}, 5))
                .hasSize(2)
                .doesNotHaveDuplicates();
    }
}
