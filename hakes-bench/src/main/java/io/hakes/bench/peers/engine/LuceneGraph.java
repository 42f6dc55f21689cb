package io.hakes.bench.peers.engine;

import io.hakes.bench.peers.input.MappedPoints;
import io.hakes.index.Metric;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.codecs.KnnVectorsWriter;
import org.apache.lucene.codecs.lucene104.Lucene104Codec;
import org.apache.lucene.codecs.lucene104.Lucene104HnswScalarQuantizedVectorsFormat;
import org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.Version;
import org.apache.lucene.util.quantization.QuantizedByteVectorValues.ScalarEncoding;

/**
 * A build of Lucene's HNSW. One thread writes one segment, which spares it the merges that more threads would need.
 *
 * @param bits for each dimension of the vectors that a search walks over; 32 is not quantised
 */
public record LuceneGraph(int m, int beam, int bits) implements Engine.Build {
    static final String VECTOR = "vector";
    static final String ROW = "row";
    private static final int BUFFER_MB = 1_900;

    @Override
    public Engine open(MappedPoints points, BuildCache cache) throws IOException {
        Path built = built(points, cache);
        // Lucene never changes a file, so links keep the inserts out of the cache.
        Path copy = cache.scratch();
        try (var directory = new MMapDirectory(built)) {
            for (String name : directory.listAll()) {
                if (!name.equals(IndexWriter.WRITE_LOCK_NAME)) {
                    Files.createLink(copy.resolve(name), built.resolve(name));
                }
            }
        }
        return new LuceneEngine(this, points, copy);
    }

    @Override
    public String toString() {
        return "M=" + m + " beam=" + beam + (bits == Float.SIZE ? "" : " bits=" + bits);
    }

    static List<Field> document(Metric metric, int row, float[] vector) {
        VectorSimilarityFunction similarity = switch (metric) {
            case COSINE -> VectorSimilarityFunction.DOT_PRODUCT;
            case DOT -> VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT;
            case L2 -> VectorSimilarityFunction.EUCLIDEAN;
        };
        return List.of(new KnnFloatVectorField(VECTOR, vector, similarity), new NumericDocValuesField(ROW, row));
    }

    IndexWriter writer(Directory directory) throws IOException {
        KnnVectorsFormat format = new AnyDimension(
                bits == Float.SIZE
                        ? new Lucene99HnswVectorsFormat(m, beam)
                        : new Lucene104HnswScalarQuantizedVectorsFormat(ScalarEncoding.fromNumBits(bits), m, beam));
        var config = new IndexWriterConfig()
                .setRAMBufferSizeMB(BUFFER_MB)
                .setUseCompoundFile(false)
                .setCodec(new Lucene104Codec() {
                    @Override
                    public KnnVectorsFormat getKnnVectorsFormatForField(String field) {
                        return format;
                    }
                });
        config.getMergePolicy().setNoCFSRatio(0);
        return new IndexWriter(directory, config);
    }

    private Path built(MappedPoints points, BuildCache cache) throws IOException {
        BuildCache.Recipe recipe = folder -> {
            try (var directory = new MMapDirectory(folder.resolve("index"));
                    IndexWriter writer = writer(directory)) {
                if (bits == Float.SIZE) {
                    cache.timed(() -> add(points, writer));
                } else {
                    Path plain = new LuceneGraph(m, beam, Float.SIZE).built(points, cache);
                    cache.timed(() -> quantise(plain, writer));
                }
            }
        };
        return cache.get("lucene-" + Version.LATEST + "-" + m + "-" + beam + "-" + bits, recipe)
                .resolve("index");
    }

    private static void add(MappedPoints points, IndexWriter writer) throws IOException {
        for (int row = 0; row < points.shape().base(); row++) {
            writer.addDocument(document(points.shape().metric(), row, points.vector(row)));
        }
        writer.forceMerge(1);
    }

    /** Lucene links a new segment by its full vectors in any format, and a merge of one segment keeps its graph. */
    private static void quantise(Path plain, IndexWriter writer) throws IOException {
        try (var directory = new MMapDirectory(plain);
                var reader = DirectoryReader.open(directory)) {
            writer.addIndexes((CodecReader) reader.leaves().getFirst().reader());
        }
    }

    /** Lifts the limit of 1,024 dimensions. The files are the wrapped format's own. */
    private static final class AnyDimension extends KnnVectorsFormat {
        private final KnnVectorsFormat format;

        AnyDimension(KnnVectorsFormat format) {
            super(format.getName());
            this.format = format;
        }

        @Override
        public KnnVectorsWriter fieldsWriter(SegmentWriteState state) throws IOException {
            return format.fieldsWriter(state);
        }

        @Override
        public KnnVectorsReader fieldsReader(SegmentReadState state) throws IOException {
            return format.fieldsReader(state);
        }

        @Override
        public int getMaxDimensions(String field) {
            return Integer.MAX_VALUE;
        }
    }
}
