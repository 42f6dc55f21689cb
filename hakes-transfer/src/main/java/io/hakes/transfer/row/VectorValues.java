package io.hakes.transfer.row;

import static io.hakes.transfer.error.TransferException.quote;

import io.hakes.transfer.error.TransferException;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Makes a vector of whatever a row holds in its vector columns. */
final class VectorValues {
    /** The API's limit, which keeps a damaged size from making a huge array. */
    private static final int MAX_SPARSE_SIZE = 16_384;

    private VectorValues() {}

    static boolean isList(@Nullable Object value) {
        return value instanceof List || value instanceof float[] || value instanceof double[];
    }

    static float[] of(Row row, VectorColumns columns) {
        List<Integer> indexes = columns.indexes();
        float[] vector = columns.spread()
                ? components(indexes.size(), i -> row.values().get(indexes.get(i)))
                : whole(row.values().get(indexes.getFirst()));
        if (vector.length == 0) {
            throw new TransferException("the vector is empty");
        }
        for (int i = 0; i < vector.length; i++) {
            if (!Float.isFinite(vector[i])) {
                throw new TransferException(
                        "vector[" + i + "] is " + (Float.isNaN(vector[i]) ? "NaN" : "too large for a float32"));
            }
        }
        return vector;
    }

    private static float[] whole(@Nullable Object value) {
        return switch (value) {
            case null -> new float[0];
            case float[] floats -> floats;
            case double[] doubles -> {
                float[] vector = new float[doubles.length];
                for (int i = 0; i < vector.length; i++) {
                    vector[i] = (float) doubles[i];
                }
                yield vector;
            }
            case String text -> VectorText.parse(text);
            // A model's answer for a batch of one.
            case List<?> list when list.size() == 1 && isList(list.getFirst()) -> whole(list.getFirst());
            case Map<?, ?> spark
            when spark.get("indices") instanceof List<?> indexes && spark.get("size") != null ->
                sparse(spark.get("size"), indexes, whole(spark.get("values")));
            // Spark's dense vector, which has no indices, and the answers of Google's models.
            case Map<?, ?> dense
            when dense.get("indices") == null && isList(dense.get("values")) -> whole(dense.get("values"));
            case Map<?, ?> named
            when named.size() == 1 && isList(named.values().iterator().next()) ->
                whole(named.values().iterator().next());
            case Map<?, ?> _ ->
                throw new TransferException("the vector is the object " + quote(value)
                        + "; name the field that holds the numbers, as in --vector column.field");
            case List<?> list -> components(list.size(), i -> list.get(i));
            default -> throw new TransferException("the vector is " + quote(value) + ", not a list of numbers");
        };
    }

    private static float[] components(int count, IntFunction<@Nullable Object> values) {
        float[] vector = new float[count];
        for (int i = 0; i < count; i++) {
            vector[i] = switch (values.apply(i)) {
                case null -> throw new TransferException("vector[" + i + "] is empty");
                case Number number -> number.floatValue();
                case Object other -> VectorText.component(other.toString().strip(), i);
            };
        }
        return vector;
    }

    private static float[] sparse(@Nullable Object size, List<?> indexes, float[] values) {
        float[] vector = new float[below(size, MAX_SPARSE_SIZE + 1, "size")];
        if (indexes.size() != values.length) {
            throw new TransferException(
                    "the sparse vector has " + indexes.size() + " indices and " + values.length + " values");
        }
        for (int i = 0; i < values.length; i++) {
            vector[below(indexes.get(i), vector.length, "index")] = values[i];
        }
        return vector;
    }

    private static int below(@Nullable Object number, int limit, String what) {
        String digits = String.valueOf(number);
        if (!digits.matches("\\d{1,9}") || Integer.parseInt(digits) >= limit) {
            throw new TransferException(
                    "the sparse vector has the " + what + " " + quote(number) + "; it must be below " + limit);
        }
        return Integer.parseInt(digits);
    }
}
