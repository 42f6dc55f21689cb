package io.hakes.index.metadata;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.index.metadata.Terms.Interval;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** A filter whose keys and operands have been encoded once, to be applied to one run after another. */
@FunctionalInterface
interface Selector {

    /** Sets the bits of the matching rows and clears none. It may also set bits past the run's last row. */
    void addTo(long[] bits, PlacedRun placed);

    default long[] select(PlacedRun placed) {
        long[] bits = placed.run().newBits();
        addTo(bits, placed);
        return bits;
    }

    /** {@code text} gives the table's slots whose document has all of some words. */
    static Selector of(MetadataFilter filter, Function<String, BitSet> text) {
        return switch (filter) {
            case MetadataFilter.And and -> conjunction(and.parts(), text);
            case MetadataFilter.Or or ->
                anyOf(or.parts().stream().map(part -> of(part, text)).toList());
            case MetadataFilter.Not not -> complement(of(not.negated(), text));
            case MetadataFilter.Tenant tenant -> of(tenant.spelledOut(), text);
            case MetadataFilter.Text(String words) -> among(text.apply(words));
            case MetadataFilter.In in -> oneOf(in.key().getBytes(UTF_8), Terms.equalTo(in.values()));
            case MetadataFilter.Range range -> within(range.key(), intervals(range));
            case MetadataFilter.Prefix prefix -> within(prefix.key(), Terms.startingWith(prefix.prefix()));
            case MetadataFilter.Exists exists -> within(exists.key(), List.of(Terms.ANY));
            case MetadataFilter.IdIn(List<String> ids) ->
                idWithin(ids.stream()
                        .map(id -> Interval.exactly(id.getBytes(UTF_8)))
                        .toList());
            case MetadataFilter.IdPrefix(String prefix) ->
                idWithin(List.of(Interval.startingWith(prefix.getBytes(UTF_8))));
        };
    }

    private static Selector conjunction(List<MetadataFilter> parts, Function<String, BitSet> text) {
        // A date-time meets a bound that is one by its instant, and any other by its text: those are different terms.
        record Bounded(String key, boolean byInstant) {}
        List<Selector> selectors = new ArrayList<>();
        Map<Bounded, List<List<Interval>>> ranges = new LinkedHashMap<>();
        for (MetadataFilter part : parts) {
            if (part instanceof MetadataFilter.Range range) {
                ranges.computeIfAbsent(
                                new Bounded(range.key(), Terms.isDateTime(range.bound())), _ -> new ArrayList<>())
                        .add(intervals(range));
            } else {
                selectors.add(of(part, text));
            }
        }
        ranges.forEach((bounded, bounds) -> selectors.add(withinAll(bounded.key(), bounds)));
        return allOf(selectors);
    }

    /**
     * Two bounds on a key are one narrow interval instead of two wide ones, unless the key holds lists, where different
     * elements may satisfy different bounds.
     */
    private static Selector withinAll(String key, List<List<Interval>> bounds) {
        Selector together = within(key, bounds.stream().reduce(List.of(Terms.ANY), Selector::intersect));
        Selector apart = allOf(bounds.stream().map(each -> within(key, each)).toList());
        byte[] utf8 = key.getBytes(UTF_8);
        return (bits, placed) -> (placed.run().isMultiValued(utf8) ? apart : together).addTo(bits, placed);
    }

    private static List<Interval> intersect(List<Interval> some, List<Interval> others) {
        return some.stream()
                .flatMap(one -> others.stream().map(one::intersect))
                .filter(common -> !common.isEmpty())
                .toList();
    }

    private static Selector allOf(List<Selector> parts) {
        if (parts.isEmpty()) {
            return (bits, _) -> Arrays.fill(bits, -1L);
        }
        if (parts.size() == 1) {
            return parts.getFirst();
        }
        return (bits, placed) -> {
            long[] common = parts.getFirst().select(placed);
            for (int i = 1; i < parts.size(); i++) {
                Bits.and(common, parts.get(i).select(placed));
            }
            Bits.or(bits, common);
        };
    }

    private static Selector anyOf(List<Selector> parts) {
        return (bits, placed) -> parts.forEach(part -> part.addTo(bits, placed));
    }

    private static Selector complement(Selector negated) {
        return (bits, placed) -> {
            long[] others = negated.select(placed);
            Bits.not(others);
            Bits.or(bits, others);
        };
    }

    private static Selector oneOf(byte[] key, byte[][] terms) {
        return (bits, placed) -> placed.run().addAnyOf(bits, key, terms);
    }

    private static Selector within(String key, List<Interval> intervals) {
        byte[] utf8 = key.getBytes(UTF_8);
        return (bits, placed) -> intervals.forEach(interval -> placed.run().addWithin(bits, utf8, interval));
    }

    private static Selector among(BitSet slots) {
        return (bits, placed) -> Bits.or(
                bits,
                Arrays.copyOf(
                        slots.get(placed.firstSlot(), placed.firstSlot() + placed.rows())
                                .toLongArray(),
                        bits.length));
    }

    private static Selector idWithin(List<Interval> intervals) {
        return (bits, placed) -> intervals.forEach(interval -> placed.addIdsWithin(bits, interval));
    }

    private static List<Interval> intervals(MetadataFilter.Range range) {
        return Terms.range(range.comparison(), range.bound());
    }
}
