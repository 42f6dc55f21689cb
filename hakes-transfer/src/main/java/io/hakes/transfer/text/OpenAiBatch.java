package io.hakes.transfer.text;

import static io.hakes.transfer.error.TransferException.quote;
import static java.util.Objects.requireNonNullElse;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.row.Choices;
import io.hakes.transfer.row.Layout;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.VectorColumns;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A line of the output of OpenAI's Batch API: the answer to one request for embeddings. Its own id is the batch's
 * number for the request, and the user's is {@code custom_id}.
 */
final class OpenAiBatch {
    private static final String CUSTOM_ID = "custom_id";

    private OpenAiBatch() {}

    /** Returns a row for each embedding in an answer. Any other row is returned as it is. */
    static List<Row> rows(Row row, Choices choices) {
        if (!row.names().containsAll(List.of(CUSTOM_ID, "response"))
                || (choices.id() != null && !Layout.isId(CUSTOM_ID, choices))
                || VectorColumns.find(row.names(), choices) != null) {
            return List.of(row);
        }
        Map<String, @Nullable Object> line = row.toObject();
        Object id = line.get(CUSTOM_ID);
        Map<?, ?> body =
                line.get("response") instanceof Map<?, ?> response && response.get("body") instanceof Map<?, ?> found
                        ? found
                        : Map.of();
        if ((line.get("error") != null ? line.get("error") : body.get("error")) instanceof Map<?, ?> error) {
            throw new TransferException("the request " + quote(id) + " failed, with " + quote(error.get("message"))
                    + "; send it again, or remove its line");
        }
        if (!(body.get("data") instanceof List<?> data) || data.isEmpty()) {
            return List.of(row);
        }
        List<String> names = List.of(
                requireNonNullElse(choices.id(), "id"), requireNonNullElse(choices.vector(), "embedding"), "model");
        List<Row> rows = new ArrayList<>();
        for (Object element : data) {
            Map<?, ?> item = element instanceof Map<?, ?> object ? object : Map.of();
            List<@Nullable Object> values = new ArrayList<>();
            values.add(data.size() == 1 ? id : id + "#" + requireNonNullElse(item.get("index"), rows.size()));
            values.add(item.get("embedding"));
            values.add(body.get("model"));
            rows.add(new Row(names, values));
        }
        return rows;
    }
}
