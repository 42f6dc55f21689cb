package io.hakes.index.metadata;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.file.Ints;
import io.hakes.index.metadata.Terms.Interval;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * An immutable inverted index over consecutive rows, numbered from 0. All keys share the same few arrays, so neither a
 * distinct value nor a distinct key costs an object.
 *
 * @param keys the distinct keys and {@link FieldPaths paths} as UTF-8, sorted
 * @param firstTerms key {@code k} has the terms from {@code firstTerms[k]} up to {@code firstTerms[k + 1]}
 * @param multiValued the keys for which some row has more than one scalar
 * @param terms each key's distinct {@link Terms}, sorted within the key
 */
record Run(int rows, ByteStrings keys, Ints firstTerms, BitSet multiValued, ByteStrings terms, Postings postings) {
    private static final int OVERHEAD_BYTES = 640;

    private static final Run ONE_EMPTY_ROW = indexed(Metadata.EMPTY);

    /** A run of one row. */
    static Run of(Metadata metadata) {
        return metadata.isEmpty() ? ONE_EMPTY_ROW : indexed(metadata);
    }

    private static Run indexed(Metadata metadata) {
        record Field(byte[][] terms, boolean multiValued) {}
        Map<byte[], Field> fields = new TreeMap<>(Arrays::compareUnsigned);
        int keyBytes = 0;
        int termCount = 0;
        int termBytes = 0;
        for (Map.Entry<String, List<Object>> field :
                FieldPaths.flatten(metadata.asMap()).entrySet()) {
            byte[] key = field.getKey().getBytes(UTF_8);
            byte[][] terms = Terms.indexed(field.getValue());
            fields.put(key, new Field(terms, field.getValue().size() > 1));
            keyBytes += key.length;
            termCount += terms.length;
            for (byte[] term : terms) {
                termBytes += term.length;
            }
        }

        ByteStrings.Builder keys = new ByteStrings.Builder(fields.size(), keyBytes);
        ByteStrings.Builder terms = new ByteStrings.Builder(termCount, termBytes);
        Ints firstTerms = Ints.allocate(fields.size() + 1);
        BitSet multiValued = new BitSet();
        fields.forEach((key, field) -> {
            multiValued.set(keys.size(), field.multiValued());
            keys.add(key);
            for (byte[] term : field.terms()) {
                terms.add(term);
            }
            firstTerms.set(keys.size(), terms.size());
        });
        int[] onePostingEach = new int[termCount + 1];
        Arrays.setAll(onePostingEach, term -> term);
        Postings postings = Postings.of(Ints.of(onePostingEach), Postings.newRows(termCount), 1);
        return new Run(1, keys.build(), firstTerms, multiValued, terms.build(), postings);
    }

    /** Returns a view of what {@link #write} wrote. */
    static Run view(Decoder in) {
        return new Run(
                in.readInt(),
                ByteStrings.view(in),
                Ints.view(in),
                BitSet.valueOf(in.readLongs()),
                ByteStrings.view(in),
                Postings.view(in));
    }

    void write(Encoder out) {
        keys.write(out.writeInt(rows));
        firstTerms.write(out);
        terms.write(out.writeLongs(multiValued.toLongArray()));
        postings.write(out);
    }

    /** A bitset with room for every row, and none set. */
    long[] newBits() {
        return new long[Math.ceilDiv(rows, Long.SIZE)];
    }

    boolean isMultiValued(byte[] key) {
        int k = find(key);
        return k >= 0 && multiValued.get(k);
    }

    /** Returns the number of a key's first term that is not below the target. An absent key has only the number 0. */
    int ceiling(byte[] key, byte[] target) {
        int k = find(key);
        return k < 0 ? 0 : terms.ceiling(target, firstTerms.get(k), firstTerms.get(k + 1));
    }

    /** Sets the bits of the rows whose key has a term in the interval. */
    void addWithin(long[] bits, byte[] key, Interval interval) {
        int k = find(key);
        if (k >= 0) {
            int from = terms.ceiling(interval.low(), firstTerms.get(k), firstTerms.get(k + 1));
            postings.addTo(bits, from, terms.ceiling(interval.high(), from, firstTerms.get(k + 1)));
        }
    }

    /** Sets the bits of the rows whose key has one of the terms, which must be sorted. */
    void addAnyOf(long[] bits, byte[] key, byte[][] wanted) {
        int k = find(key);
        if (k < 0) {
            return;
        }
        // Neighbouring terms are added as one stretch, which may then cover whole blocks.
        int from = firstTerms.get(k);
        int to = from;
        int next = from;
        int end = firstTerms.get(k + 1);
        for (byte[] term : wanted) {
            int found = terms.nearbyCeiling(term, next, end);
            next = found;
            if (found < end && terms.compare(found, term) == 0) {
                if (found > to) {
                    postings.addTo(bits, from, to);
                    from = found;
                }
                to = next = found + 1;
            }
        }
        postings.addTo(bits, from, to);
    }

    long bytes() {
        return OVERHEAD_BYTES
                + keys.bytes()
                + firstTerms.bytes().byteSize()
                + multiValued.size() / Byte.SIZE
                + terms.bytes()
                + postings.bytes();
    }

    private int find(byte[] key) {
        int k = keys.ceiling(key, 0, keys.size());
        return k < keys.size() && keys.compare(k, key) == 0 ? k : -1;
    }
}
