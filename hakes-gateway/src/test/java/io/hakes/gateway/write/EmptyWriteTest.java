package io.hakes.gateway.write;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Settings;
import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import io.hakes.core.collection.TimeToLive;
import io.hakes.core.file.FileLog;
import io.hakes.core.file.FileRegistry;
import io.hakes.core.log.LogAppend;
import io.hakes.core.member.LocalMembership;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.MemoryLedger;
import io.hakes.gateway.route.ReadOptions;
import io.hakes.index.Metric;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Mono;

/** A client that lost the answer to a delete sends it again, to another gateway, where it matches nothing. */
class EmptyWriteTest {
    @Test
    void itsNumberAndLaterSessionReadsCoverTheWriteThatItRepeats(@TempDir Path data) throws IOException {
        try (FileLog log = new FileLog(data.resolve("log"), 1 << 20);
                FileRegistry registry = new FileRegistry(data.resolve("registry"))) {
            ClusterServices services = new ClusterServices(log, registry, new LocalMembership(), () -> "");
            CollectionRouter first = new CollectionRouter(services);
            CollectionRouter second = new CollectionRouter(services);
            CollectionState state = CollectionState.create(
                    "c",
                    new Settings(2, Metric.L2, 0.95, null, null, 1, false, TimeToLive.NONE, null, null, false),
                    new Sharding(ShardPolicy.ID, 1, 1));
            first.append(LogAppend.create(state)).block();
            first.changeCatalog(catalog -> catalog.withCollection("c", state.id()))
                    .block();
            assertThat(floorOfARead(second)).isOne();

            assertThat(delete(first, List.of("a"))).isEqualTo(2);
            assertThat(floorOfARead(second)).isOne();

            assertThat(delete(second, List.of())).isEqualTo(2);
            assertThat(floorOfARead(second)).isEqualTo(2);
            assertThat(log.head(state.id()).block().sequence()).isEqualTo(2);
        }
    }

    /** A delete that counts nothing needs no worker. */
    private static long delete(CollectionRouter gateway, List<String> ids) {
        return gateway.withHead(
                        "c",
                        head -> new CollectionWriter(
                                        gateway, null, null, null, new MemoryLedger(List::of, Duration.ZERO))
                                .delete(head, ids, Long.MAX_VALUE))
                .block();
    }

    private static long floorOfARead(CollectionRouter gateway) {
        return gateway.read("c", ReadOptions.SESSION, route -> Mono.just(route.minSequence()))
                .block();
    }
}
