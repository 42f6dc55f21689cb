package io.hakes.transfer.parquet;

import static io.hakes.transfer.error.TransferException.quote;
import static java.util.Objects.requireNonNull;

import dev.hardwood.metadata.RepetitionType;
import dev.hardwood.schema.SchemaNode;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.row.Row;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Puts nested fields together from their leaf columns. A list of structs is stored as one list for each member, so
 * {@code {a: [1, 2], b: [3, 4]}} is zipped into {@code [{a: 1, b: 3}, {a: 2, b: 4}]}, at any depth.
 */
final class FieldAssembler {
    private final Opener leaves;

    /** Opens a leaf's column. See {@link LeafColumn} for the flag. */
    interface Opener {
        LeafColumn open(SchemaNode.PrimitiveNode leaf, boolean packsFloats);
    }

    FieldAssembler(Opener leaves) {
        this.leaves = leaves;
    }

    /** Returns what gives the field's value in the next row, within the {@code depth} lists that lie above it. */
    Supplier<@Nullable Object> field(SchemaNode node, int depth) {
        boolean repeated = node.repetitionType() == RepetitionType.REPEATED;
        return value(node, repeated ? depth + 1 : depth, repeated);
    }

    private Supplier<@Nullable Object> value(SchemaNode node, int depth, boolean isElement) {
        return switch (node) {
            case SchemaNode.PrimitiveNode leaf -> leaves.open(leaf, isElement)::next;
            case SchemaNode.GroupNode list when list.isList() -> value(list.getListElement(), depth + 1, true);
            case SchemaNode.GroupNode map
            when map.isMap() ->
                zipped(
                        List.of(field(map.getMapKey(), depth + 1), field(map.getMapValue(), depth + 1)),
                        depth,
                        FieldAssembler::map);
            case SchemaNode.GroupNode struct
            when struct.isStruct() -> {
                List<String> names =
                        struct.children().stream().map(SchemaNode::name).toList();
                yield zipped(
                        struct.children().stream()
                                .map(child -> field(child, depth))
                                .toList(),
                        depth,
                        members -> struct(names, members));
            }
            case SchemaNode.GroupNode group ->
                throw new TransferException(quote(group.name())
                        + " has a type that cannot be read, such as a variant; leave its column out with --skip");
        };
    }

    private static Supplier<@Nullable Object> zipped(
            List<Supplier<@Nullable Object>> members,
            int depth,
            Function<List<@Nullable Object>, @Nullable Object> join) {
        return () -> {
            List<@Nullable Object> values = new ArrayList<>(members.size());
            members.forEach(member -> values.add(member.get()));
            return zip(values, depth, join);
        };
    }

    private static @Nullable Object zip(
            List<@Nullable Object> members, int depth, Function<List<@Nullable Object>, @Nullable Object> join) {
        if (depth == 0) {
            return join.apply(members);
        }
        if (!(members.getFirst() instanceof List<?> first)) {
            return null;
        }
        List<@Nullable Object> elements = new ArrayList<>(first.size());
        for (int i = 0; i < first.size(); i++) {
            List<@Nullable Object> element = new ArrayList<>(members.size());
            for (Object member : members) {
                element.add(((List<?>) requireNonNull(member)).get(i));
            }
            elements.add(zip(element, depth - 1, join));
        }
        return elements;
    }

    /** A struct whose members are all missing counts as missing itself. */
    private static @Nullable Object struct(List<String> names, List<@Nullable Object> members) {
        return members.stream().allMatch(Objects::isNull) ? null : new Row(names, members).toObject();
    }

    private static @Nullable Object map(List<@Nullable Object> keysAndValues) {
        if (!(keysAndValues.getFirst() instanceof List<?> keys && keysAndValues.getLast() instanceof List<?> values)) {
            return null;
        }
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        for (int i = 0; i < keys.size(); i++) {
            object.put(String.valueOf(keys.get(i)), values.get(i));
        }
        return object;
    }
}
