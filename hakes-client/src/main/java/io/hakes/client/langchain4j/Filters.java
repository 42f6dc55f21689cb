package io.hakes.client.langchain4j;

import static io.hakes.client.Filter.not;
import static io.hakes.client.Filter.where;

import dev.langchain4j.store.embedding.filter.comparison.IsEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsGreaterThan;
import dev.langchain4j.store.embedding.filter.comparison.IsGreaterThanOrEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsIn;
import dev.langchain4j.store.embedding.filter.comparison.IsLessThan;
import dev.langchain4j.store.embedding.filter.comparison.IsLessThanOrEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsNotEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsNotIn;
import dev.langchain4j.store.embedding.filter.logical.And;
import dev.langchain4j.store.embedding.filter.logical.Not;
import dev.langchain4j.store.embedding.filter.logical.Or;
import io.hakes.client.Filter;

/** Translates LangChain4j's filters. In both, only a negation matches a point that lacks the key. */
final class Filters {
    private Filters() {}

    static Filter translate(dev.langchain4j.store.embedding.filter.Filter filter) {
        if (filter instanceof And and) {
            return translate(and.left()).and(translate(and.right()));
        }
        if (filter instanceof Or or) {
            return translate(or.left()).or(translate(or.right()));
        }
        if (filter instanceof Not negation) {
            return not(translate(negation.expression()));
        }
        if (filter instanceof IsEqualTo is) {
            return where(is.key()).eq(is.comparisonValue());
        }
        if (filter instanceof IsNotEqualTo is) {
            return where(is.key()).ne(is.comparisonValue());
        }
        if (filter instanceof IsGreaterThan is) {
            return where(is.key()).gt(is.comparisonValue());
        }
        if (filter instanceof IsGreaterThanOrEqualTo is) {
            return where(is.key()).gte(is.comparisonValue());
        }
        if (filter instanceof IsLessThan is) {
            return where(is.key()).lt(is.comparisonValue());
        }
        if (filter instanceof IsLessThanOrEqualTo is) {
            return where(is.key()).lte(is.comparisonValue());
        }
        if (filter instanceof IsIn is) {
            return where(is.key()).in(is.comparisonValues());
        }
        if (filter instanceof IsNotIn is) {
            return where(is.key()).notIn(is.comparisonValues());
        }
        throw new UnsupportedOperationException(
                "HAKES has no filter like " + filter.getClass().getSimpleName());
    }
}
