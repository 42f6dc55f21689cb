package io.hakes.bench.text;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.en.EnglishAnalyzer;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.QueryBuilder;

/** Lucene with its defaults, its English analyser and BM25, in memory and merged into one segment. */
final class PlainLucene implements AutoCloseable {

    private static final String FIELD = "text";

    private final Analyzer analyzer = new EnglishAnalyzer();
    private final Directory directory = new ByteBuffersDirectory();
    private final DirectoryReader reader;
    private final IndexSearcher searcher;

    PlainLucene(List<String> documents) throws IOException {
        // This policy merges only neighbours, so a document's number stays its place in the list.
        IndexWriterConfig config = new IndexWriterConfig(analyzer).setMergePolicy(new LogDocMergePolicy());
        try (IndexWriter writer = new IndexWriter(directory, config)) {
            for (String document : documents) {
                writer.addDocument(List.of(new TextField(FIELD, document, Field.Store.NO)));
            }
            writer.forceMerge(1);
        }
        reader = DirectoryReader.open(directory);
        searcher = new IndexSearcher(reader);
    }

    /** Returns the places of the best documents that have any word of the text. */
    int[] search(String text, int k) {
        Query query = new QueryBuilder(analyzer).createBooleanQuery(FIELD, text);
        try {
            return query == null
                    ? new int[0]
                    : Arrays.stream(searcher.search(query, k).scoreDocs)
                            .mapToInt(hit -> hit.doc)
                            .toArray();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        try (analyzer;
                directory) {
            reader.close();
        }
    }
}
