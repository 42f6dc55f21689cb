package io.hakes.transfer.text;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about a delimited table. Null, or no columns, leaves a thing to be told from the file.
 *
 * @param columns the names of the columns, for a file with no header
 */
public record TableOptions(
        @Nullable Notation decimal, @Nullable Dialect dialect, List<String> columns) {}
