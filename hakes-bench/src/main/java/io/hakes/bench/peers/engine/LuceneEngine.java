package io.hakes.bench.peers.engine;

import static java.util.Objects.requireNonNull;

import io.hakes.bench.peers.input.MappedPoints;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.RescoreTopNQuery;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.store.MMapDirectory;

/** Lucene's HNSW in one mapped segment. Inserts go to new segments, which searches see after {@link #refresh}. */
final class LuceneEngine implements Engine {
    private final LuceneGraph graph;
    private final MappedPoints points;
    private final Path folder;
    private final IndexWriter writer;
    private DirectoryReader reader;
    private int[] rowOf;

    LuceneEngine(LuceneGraph graph, MappedPoints points, Path folder) throws IOException {
        this.graph = graph;
        this.points = points;
        this.folder = folder;
        var directory = new MMapDirectory(folder);
        directory.setPreload(MMapDirectory.ALL_FILES);
        writer = graph.writer(directory);
        reader = DirectoryReader.open(writer);
        rowOf = rows(reader);
    }

    /** The fewer the bits, the more candidates are worth scoring again exactly. */
    @Override
    public List<EffortAxis> axes() {
        IntStream rescored = switch (graph.bits()) {
            case Float.SIZE -> IntStream.of(0);
            case 7 -> IntStream.of(15, 0);
            case 4 -> IntStream.of(40, 20);
            default -> IntStream.of(200, 80, 40);
        };
        return rescored.mapToObj(count ->
                        new EffortAxis(count == 0 ? "k" : "rescored=" + count + " k", count, MappedPoints.K, 4096))
                .toList();
    }

    @Override
    public Searcher searcher(EffortAxis axis, int k) {
        var searcher = new IndexSearcher(reader);
        searcher.setQueryCache(null);
        int[] rowOfDocument = rowOf;
        int rescored = axis.fixed();
        return (vector, rows) -> {
            Query query = new Nearest(vector, k, Math.max(MappedPoints.K, rescored));
            if (rescored > 0) {
                query = RescoreTopNQuery.createFullPrecisionRescorerQuery(
                        query, vector, LuceneGraph.VECTOR, MappedPoints.K);
            }
            ScoreDoc[] hits = searcher.search(query, MappedPoints.K).scoreDocs;
            for (int i = 0; i < hits.length; i++) {
                rows[i] = rowOfDocument[hits[i].doc];
            }
        };
    }

    @Override
    public void insert(int row, float[] vector) throws IOException {
        writer.addDocument(LuceneGraph.document(points.shape().metric(), row, vector));
    }

    @Override
    public void refresh() throws IOException {
        if (DirectoryReader.openIfChanged(reader) instanceof DirectoryReader newer) {
            reader.close();
            reader = newer;
            rowOf = rows(newer);
        }
    }

    @Override
    public long mappedBytes() throws IOException {
        try (var files = Files.list(folder)) {
            return files.mapToLong(file -> file.toFile().length()).sum();
        }
    }

    /** Reads the ids ahead of the searches, so that no search pays for them. */
    private static int[] rows(DirectoryReader reader) throws IOException {
        int[] rows = new int[reader.maxDoc()];
        for (LeafReaderContext leaf : reader.leaves()) {
            NumericDocValues values = requireNonNull(leaf.reader().getNumericDocValues(LuceneGraph.ROW));
            while (values.nextDoc() != NumericDocValues.NO_MORE_DOCS) {
                rows[leaf.docBase + values.docID()] = (int) values.longValue();
            }
        }
        return rows;
    }

    /** Searches the graph with a beam of {@code k}, and passes on only the best. It is never cached or compared. */
    private static final class Nearest extends KnnFloatVectorQuery {
        private final int kept;

        Nearest(float[] vector, int k, int kept) {
            super(LuceneGraph.VECTOR, vector, k);
            this.kept = kept;
        }

        @Override
        protected TopDocs mergeLeafResults(TopDocs[] leaves) {
            return TopDocs.merge(kept, leaves);
        }
    }
}
