package io.hakes.client.ai;

import io.hakes.client.Filter;
import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.vectorstore.filter.Filter.Expression;
import org.springframework.ai.vectorstore.filter.Filter.Group;
import org.springframework.ai.vectorstore.filter.Filter.Operand;
import org.springframework.ai.vectorstore.filter.Filter.Value;

/** Turns Spring AI's filter expressions into ours, tree to tree, so there is no grouping or quoting to get wrong. */
final class Expressions {
    private static final Pattern QUOTED = Pattern.compile("(['\"]).*\\1", Pattern.DOTALL);

    private Expressions() {}

    static Filter toFilter(@Nullable Operand operand) {
        if (operand instanceof Group group) {
            return toFilter(group.content());
        }
        if (!(operand instanceof Expression expression)) {
            throw new IllegalArgumentException("a filter has " + operand + " where a condition belongs");
        }
        return switch (expression.type()) {
            case AND -> toFilter(expression.left()).and(toFilter(expression.right()));
            case OR -> toFilter(expression.left()).or(toFilter(expression.right()));
            case NOT -> Filter.not(toFilter(expression.left()));
            case EQ -> key(expression).eq(value(expression));
            case NE -> key(expression).ne(value(expression));
            case GT -> key(expression).gt(value(expression));
            case GTE -> key(expression).gte(value(expression));
            case LT -> key(expression).lt(value(expression));
            case LTE -> key(expression).lte(value(expression));
            case IN -> key(expression).in(values(expression));
            case NIN -> key(expression).notIn(values(expression));
            case ISNULL -> key(expression).absent();
            case ISNOTNULL -> key(expression).exists();
        };
    }

    private static Filter.Key key(Expression expression) {
        if (expression.left() instanceof org.springframework.ai.vectorstore.filter.Filter.Key key) {
            return Filter.where(unquoted(key.key()));
        }
        throw new IllegalArgumentException("a filter has " + expression.left() + " where a key belongs");
    }

    /** Spring AI's parser takes the quotes off a key, but its builder leaves that to the store. */
    private static String unquoted(String key) {
        return QUOTED.matcher(key).matches() ? key.substring(1, key.length() - 1) : key;
    }

    private static Object value(Expression expression) {
        if (expression.right() instanceof Value value) {
            return Documents.stored(value.value());
        }
        throw new IllegalArgumentException("a filter has " + expression.right() + " where a value belongs");
    }

    private static Collection<?> values(Expression expression) {
        Object value = value(expression);
        if (value instanceof List<?> list && list.size() == 1 && list.get(0) instanceof Collection<?> wrapped) {
            // Spring AI's builder takes any collection but a List<Object> for a single value.
            return wrapped;
        }
        return value instanceof Collection<?> several ? several : List.of(value);
    }
}
