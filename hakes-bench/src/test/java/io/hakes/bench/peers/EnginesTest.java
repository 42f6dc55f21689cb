package io.hakes.bench.peers;

import static java.lang.foreign.ValueLayout.JAVA_FLOAT;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.bench.data.DataSet;
import io.hakes.bench.data.DataSets;
import io.hakes.bench.data.ExactNeighbours;
import io.hakes.bench.peers.engine.BuildCache;
import io.hakes.bench.peers.engine.EffortAxis;
import io.hakes.bench.peers.engine.Engine;
import io.hakes.bench.peers.input.GroundTruth;
import io.hakes.bench.peers.input.MappedPoints;
import io.hakes.index.Metric;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("long")
class EnginesTest {
    private static final MappedPoints.Shape SHAPE = new MappedPoints.Shape(Metric.COSINE, 384, 1_200, 300, 100);

    @ParameterizedTest
    @EnumSource(names = {"LUCENE", "LUCENE_SQ", "JVECTOR"})
    void everyBuildFindsItsInsertsAndKeepsThemOutOfTheCache(Peer peer, @TempDir Path folder) throws IOException {
        MappedPoints points = points();
        float[][] queries = points.queries(MappedPoints.Queries.TEST);
        int[][] nearest = ExactNeighbours.find(Metric.COSINE, points.vectors(0, SHAPE.base()), queries, MappedPoints.K);
        GroundTruth before = new GroundTruth(points, queries, nearest, SHAPE.base());

        for (Engine.Build build : peer.builds(SHAPE)) {
            Engine engine = build.open(points, new BuildCache(folder, folder, "first", false, 1));
            engine.prepareForInserts();
            for (int row = SHAPE.base(); row < SHAPE.capacity(); row++) {
                engine.insert(row, points.vector(row));
            }
            engine.refresh();
            assertThat(recall(engine, before.after(SHAPE.spare())))
                    .as("%s", build)
                    .isGreaterThan(0.98);

            BuildCache later = new BuildCache(folder, folder, "second", false, 1);
            assertThat(recall(build.open(points, later), before))
                    .as("%s", build)
                    .isGreaterThan(0.98);
            assertThat(later.cost().cached()).isTrue();
        }
    }

    private static double recall(Engine engine, GroundTruth truth) throws IOException {
        EffortAxis axis = engine.axes().getFirst();
        Engine.Searcher searcher = engine.searcher(axis, 400);
        int[][] rows = new int[truth.queries().length][MappedPoints.K];
        for (int q = 0; q < rows.length; q++) {
            searcher.search(truth.queries()[q], rows[q]);
        }
        return truth.recall(rows);
    }

    private static MappedPoints points() {
        DataSet set = DataSets.wordNetSample(2_000);
        int count = SHAPE.capacity() + 2 * SHAPE.queries();
        MemorySegment floats = Arena.ofAuto().allocate(JAVA_FLOAT, (long) count * SHAPE.dimension());
        for (int row = 0; row < count; row++) {
            long offset = (long) row * SHAPE.dimension() * Float.BYTES;
            MemorySegment.copy(set.base()[row], 0, floats, JAVA_FLOAT, offset, SHAPE.dimension());
        }
        return new MappedPoints(SHAPE, floats);
    }
}
