package io.hakes.server.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.cluster.ClusterServices;
import io.hakes.core.collection.StreamId;
import io.hakes.core.log.LogAppend;
import io.hakes.core.log.LogHead;
import io.hakes.core.log.WriteLog;
import io.hakes.core.stage.Include;
import io.hakes.gateway.read.CollectionReader;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import java.util.List;
import java.util.function.Function;

/** Reaches what a running deployment stores and its API does not show, through the beans of its gateway. */
record Internals(Deployment deployment) {
    Catalog catalog() {
        return Catalog.in(bean(ClusterServices.class).registry()).read().block();
    }

    WriteLog log() {
        return bean(ClusterServices.class).log();
    }

    LogHead head(String name) {
        return log().head(catalog().resolve(name).orElseThrow()).block();
    }

    void append(String name, Function<LogHead, LogAppend> append) {
        CollectionRouter router = bean(CollectionRouter.class);
        router.withHead(name, head -> router.append(append.apply(head))).block();
    }

    /** Returns the stored lifetimes of points, in the order of their stored ids. */
    List<Long> lifetimes(String name, List<String> ids) {
        var points = bean(CollectionReader.class)
                .get(CollectionRoute.at(head(name)), ids, Include.METADATA)
                .block();
        return ids.stream().map(id -> points.get(id).lifetime().encoded()).toList();
    }

    void awaitCheckpointsAndTrim() {
        for (String name : catalog().collections().keySet()) {
            LogHead head = head(name);
            String id = head.state().id();
            for (StreamId stream : head.state().streams()) {
                Api.eventually().until(() -> coverage(id, stream) >= head.sequence());
                log().trim(id, stream, head.sequence(), head.sequence()).block();
            }
        }
    }

    /** Asserts that there are this many collections, and that no checkpoint covers the last writes of any. */
    void assertLogIsAhead(int collections, int writes) {
        assertThat(catalog().collections().keySet()).hasSize(collections).allSatisfy(name -> {
            LogHead head = head(name);
            assertThat(head.state().streams())
                    .allMatch(stream -> coverage(head.state().id(), stream) <= head.sequence() - writes);
        });
    }

    private long coverage(String id, StreamId stream) {
        return log().checkpoints(id, stream).block().values().stream().reduce(0L, Math::max);
    }

    private <T> T bean(Class<T> type) {
        return deployment.context("server").getBean(type);
    }
}
