package io.hakes.index.text;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import java.util.ArrayList;
import java.util.List;

/**
 * The inverted index of one segment's documents. While it grows it is a list of immutable {@link TextRun}s, in which
 * two of equal length merge, so a reader races with nothing. It is stored as one run. One thread at a time may {@link
 * #add}, and any thread may read.
 */
public final class TextIndex {

    /** Oldest first. */
    private volatile List<TextRun> runs = List.of();

    /** Returns an index that reads what {@link #write} wrote in place, for as long as that memory lives. */
    public static TextIndex view(Decoder in) {
        TextIndex index = new TextIndex();
        index.runs = List.of(TextRun.view(in));
        return index;
    }

    /** Appends the next row, of which there may be 65,536. */
    public void add(TermVector document) {
        List<TextRun> grown = new ArrayList<>(runs);
        TextRun run = TextRun.of(document);
        while (!grown.isEmpty() && grown.getLast().rows() == run.rows()) {
            run = grown.removeLast().followedBy(run);
        }
        grown.add(run);
        runs = grown;
    }

    public long bytes() {
        long bytes = 0;
        for (TextRun run : runs) {
            bytes += run.bytes();
        }
        return bytes;
    }

    /** Writes an index that has rows. */
    public void write(Encoder out) {
        runs.reversed().stream()
                .reduce((newer, older) -> older.followedBy(newer))
                .orElseThrow()
                .write(out);
    }

    List<TextRun> runs() {
        return runs;
    }
}
