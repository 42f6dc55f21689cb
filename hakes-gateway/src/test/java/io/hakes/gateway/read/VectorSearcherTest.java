package io.hakes.gateway.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import io.hakes.core.collection.TimeToLive;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.RefineCall;
import io.hakes.core.stage.StageCall;
import io.hakes.core.stage.StageTransport;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.index.Metric;
import io.hakes.index.search.Effort;
import io.hakes.index.segment.Lifetime;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;
import reactor.core.publisher.Mono;

class VectorSearcherTest {
    private static final int HIT_BYTES = 100;
    private static final int SHARDS = 3;

    /** Every row is a candidate, and each shard has one. */
    private static final class OneHitOnEachShard implements StageTransport {
        @Override
        @SuppressWarnings("unchecked")
        public <R> Mono<R> call(CallTarget target, StageCall<R> call) {
            if (call instanceof FilterCall.Search search) {
                int queries = search.queries().size();
                return Mono.just((R) new FilterCall.Found(
                        0, Collections.nCopies(queries, null), 1, new int[queries], new long[queries], new int[0]));
            }
            int shard = target.stream().number();
            StoredPoint hit =
                    new StoredPoint(shard, shard, "p" + shard, shard, null, null, null, Lifetime.UNTIMED, HIT_BYTES);
            return Mono.just((R) Collections.nCopies(
                    ((RefineCall.Rank) call).queries().size(), new RefineCall.Hits(List.of(hit), 0)));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void theLimitOnAnAnswerHoldsForAllShardsTogether(int searches) {
        int bytes = searches * SHARDS * HIT_BYTES;
        assertThat(search(searches, bytes))
                .hasSize(searches)
                .allMatch(answer -> answer.hits().size() == SHARDS);
        assertThatThrownBy(() -> search(searches, bytes - 1)).matches(ErrorCode.LIMIT_EXCEEDED::matches);
    }

    private static List<SearchResult> search(int searches, int limit) {
        LimitProperties limits = new Binder(new MapConfigurationPropertySource(Map.of("limits.answer", limit + "B")))
                .bindOrCreate("limits", LimitProperties.class);
        CollectionState state = CollectionState.create(
                "c",
                new Settings(1, Metric.L2, 0.95, null, null, 10_000, false, TimeToLive.NONE, null, null, false),
                new Sharding(ShardPolicy.ID, SHARDS, 1));
        VectorSearch search = new VectorSearch(new float[1], 10, null, new Effort.Exact(), Include.NOTHING);
        return new VectorSearcher(new OneHitOnEachShard(), limits)
                .search(new CollectionRoute(state, state.active(), 0), Collections.nCopies(searches, search), false)
                .block();
    }
}
