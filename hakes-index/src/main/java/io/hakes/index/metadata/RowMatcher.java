package io.hakes.index.metadata;

import io.hakes.index.metadata.Terms.Interval;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** A filter that is applied to one row at a time, where there is no index. It matches what the index would. */
@FunctionalInterface
public interface RowMatcher {

    /** {@code fields} are those of {@link Metadata#asMap}. */
    boolean matches(String id, Map<String, Object> fields);

    static RowMatcher of(MetadataFilter filter) {
        return switch (filter) {
            case MetadataFilter.And and -> {
                List<RowMatcher> parts =
                        and.parts().stream().map(RowMatcher::of).toList();
                yield (id, fields) -> parts.stream().allMatch(part -> part.matches(id, fields));
            }
            case MetadataFilter.Or or -> {
                List<RowMatcher> parts = or.parts().stream().map(RowMatcher::of).toList();
                yield (id, fields) -> parts.stream().anyMatch(part -> part.matches(id, fields));
            }
            case MetadataFilter.Not not -> {
                RowMatcher negated = of(not.negated());
                yield (id, fields) -> !negated.matches(id, fields);
            }
            case MetadataFilter.In in -> {
                byte[][] wanted = Terms.equalTo(in.values());
                yield anyTerm(in.key(), term -> Arrays.binarySearch(wanted, term, Arrays::compareUnsigned) >= 0);
            }
            case MetadataFilter.Range range -> within(range.key(), Terms.range(range.comparison(), range.bound()));
            case MetadataFilter.Prefix prefix -> within(prefix.key(), Terms.startingWith(prefix.prefix()));
            case MetadataFilter.Exists exists -> anyTerm(exists.key(), _ -> true);
            case MetadataFilter.IdIn in -> {
                Set<String> ids = new HashSet<>(in.ids());
                yield (id, _) -> ids.contains(id);
            }
            case MetadataFilter.Tenant tenant -> of(tenant.spelledOut());
            case MetadataFilter.Text _ ->
                throw new IllegalArgumentException("only a text index can tell a document's words");
            case MetadataFilter.IdPrefix(String prefix) -> (id, _) -> id.startsWith(prefix);
        };
    }

    private static RowMatcher within(String key, List<Interval> intervals) {
        return anyTerm(key, term -> intervals.stream().anyMatch(interval -> interval.contains(term)));
    }

    private static RowMatcher anyTerm(String key, Predicate<byte[]> test) {
        return (_, fields) -> FieldPaths.valuesAt(fields, key) instanceof List<Object> scalars
                && Arrays.stream(Terms.indexed(scalars)).anyMatch(test);
    }
}
