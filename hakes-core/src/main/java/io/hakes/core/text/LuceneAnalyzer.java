package io.hakes.core.text;

import io.hakes.index.text.TermVector;
import io.hakes.index.text.TextAnalyzer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.text.Normalizer;
import java.util.function.LongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.OffsetAttribute;

/**
 * A {@link TextAnalyzer} that wraps one of Lucene's analyzers, and adds two kinds of term for the identifiers in
 * technical text. Neither kind counts towards a document's length.
 *
 * <ul>
 *   <li>Lucene keeps {@code db.max_connections} as one term. A document is also indexed under its parts, here {@code
 *       db}, {@code max_connections}, {@code max} and {@code connections}.
 *   <li>Lucene cuts {@code --dry-run} into words, and drops {@code --no} as a stop word. A flag is also a term as it is
 *       written, in documents and in queries.
 * </ul>
 */
record LuceneAnalyzer(Analyzer words) implements TextAnalyzer {

    private static final Pattern FLAG =
            Pattern.compile("(?<![\\p{L}\\p{N}_)\\]-])--?\\p{L}[\\p{L}\\p{N}_-]{0,80}(?<!-)");

    /** Matches the separator in a qualified name. A dot before a digit is part of a number or a version instead. */
    private static final Pattern QUALIFIER = Pattern.compile("[.:](?=[\\p{L}_])");

    @Override
    public TermVector ofDocument(String given) {
        String text = composed(given);
        LongStream.Builder terms = LongStream.builder();
        StringBuilder parts = new StringBuilder();
        int length = addWords(text, terms, (start, end) -> addParts(text, start, end, parts));
        if (!parts.isEmpty()) {
            addWords(parts.toString(), terms, (_, _) -> {});
        }
        addFlags(text, terms);
        return TermVector.of(terms.build().toArray(), length);
    }

    @Override
    public TermVector ofQuery(String given) {
        String text = composed(given);
        LongStream.Builder terms = LongStream.builder();
        int length = addWords(text, terms, (_, _) -> {});
        addFlags(text, terms);
        return TermVector.of(terms.build().toArray(), length);
    }

    /** Receives the offsets of a word in the text. */
    @FunctionalInterface
    private interface Span {
        void accept(int start, int end);
    }

    /** Passes on the term and the offsets of each word, and returns the number of words. */
    private int addWords(String text, LongConsumer terms, Span eachWord) {
        try (TokenStream stream = words.tokenStream("document", text)) {
            CharTermAttribute term = stream.addAttribute(CharTermAttribute.class);
            OffsetAttribute offsets = stream.addAttribute(OffsetAttribute.class);
            int count = 0;
            for (stream.reset(); stream.incrementToken(); count++) {
                terms.accept(TermVector.hash(term));
                eachWord.accept(offsets.startOffset(), offsets.endOffset());
            }
            stream.end();
            return count;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void addParts(String text, int start, int end, StringBuilder parts) {
        if (text.indexOf('_', start, end) < 0
                && text.indexOf('.', start, end) < 0
                && text.indexOf(':', start, end) < 0) {
            return;
        }
        String[] names = QUALIFIER.split(text.substring(start, end), -1);
        for (String name : names) {
            if (names.length > 1) {
                parts.append(name).append(' ');
            }
            if (name.contains("_")) {
                parts.append(name.replace('_', ' ')).append(' ');
            }
        }
    }

    private static void addFlags(String text, LongConsumer terms) {
        Matcher flag = FLAG.matcher(text).useTransparentBounds(true);
        for (int at = text.indexOf('-'); at >= 0; at = text.indexOf('-', at + 1)) {
            if (flag.region(at, text.length()).lookingAt()) {
                terms.accept(TermVector.hash(flag.group()));
            }
        }
    }

    /** Normalizes to NFC, since an accented letter may be one character or two, depending on where it was typed. */
    private static String composed(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFC);
    }
}
