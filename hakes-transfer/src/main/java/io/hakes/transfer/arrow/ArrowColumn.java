package io.hakes.transfer.arrow;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The values of one field in one batch, as a {@link io.hakes.transfer.row.Row} holds them. */
interface ArrowColumn {
    @Nullable
    Object at(long index);

    /** Returns the values from {@code from} up to {@code to}, as those of one list. */
    default Object range(long from, long to) {
        List<@Nullable Object> values = new ArrayList<>();
        for (long i = from; i < to; i++) {
            values.add(at(i));
        }
        return values;
    }
}
