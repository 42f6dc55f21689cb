package io.hakes.gateway.json;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.gateway.route.LimitProperties;
import io.hakes.index.Seeds;
import io.hakes.index.fault.Fuzz;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.metadata.RandomJson;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.context.properties.bind.Binder;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.json.JsonMapper;

/** Filters and metadata, from the text of a request to the bytes that the workers get. */
class FilterJsonTest {
    private final LimitProperties limits = new Binder().bindOrCreate("hakes.limits", LimitProperties.class);
    private final JsonMapper mapper = StrictJson.mapper(limits);
    private final RandomJson random = new RandomJson(Seeds.vary(1));

    @Test
    void anyTextGivesAFilterThatTheWorkersCanReadOrAClearError() {
        fuzz(() -> random.filter(4), text -> {
            if (mapper.readValue(text, MetadataFilterJson.class) instanceof MetadataFilterJson json) {
                MetadataFilter filter = MetadataFilter.parse(json.fields(), limits.filterDepth());
                assertThat(filter.toBytes())
                        .satisfies(bytes ->
                                assertThat(MetadataFilter.fromBytes(bytes)).isEqualTo(filter));
            }
        });
    }

    @Test
    void anyTextGivesMetadataThatTheWorkersCanReadOrAClearError() {
        fuzz(random::metadata, text -> {
            if (mapper.readValue(text, MetadataJson.class) instanceof MetadataJson json) {
                MetadataPatch patch = json.patch().get();
                assertThat(patch.toBytes())
                        .satisfies(bytes ->
                                assertThat(MetadataPatch.fromBytes(bytes)).isEqualTo(patch));
            }
        });
    }

    @Test
    void theLimitCountsValuesAndNotTheListsAndObjectsAroundThem() {
        int limit = limits.filterValues();
        assertThat(read("{\"a\":{\"$in\":[" + "1,".repeat(limit - 1) + "1]}}")).isNotEmpty();
        assertThat(read("{\"$or\":[" + "{\"a\":{\"$in\":[1]}},".repeat(limit - 1) + "{\"a\":1}]}"))
                .isNotEmpty();
        assertThatThrownBy(() -> read("{\"a\":{\"$in\":[" + "1,".repeat(limit) + "1]}}"))
                .hasMessageContaining("limit of 100000 filter values");
        assertThatThrownBy(() -> read("{\"$or\":[" + "{},".repeat(4 * limit) + "{}]}"))
                .hasMessageContaining("objects and lists");
    }

    private Map<String, Object> read(String text) {
        return mapper.readValue(text, MetadataFilterJson.class).fields();
    }

    private void fuzz(Supplier<Object> sample, Fuzz.Parser parser) {
        List<byte[]> samples =
                Stream.generate(sample).limit(50).map(mapper::writeValueAsBytes).toList();
        new Fuzz(1000, samples)
                .run(
                        parser,
                        error -> error instanceof JacksonException json
                                ? StrictJson.explain(json, limits).code().status() == 400
                                : error instanceof IllegalArgumentException
                                        && error.getMessage().matches("(?s)(filter|metadata key).*"));
    }
}
