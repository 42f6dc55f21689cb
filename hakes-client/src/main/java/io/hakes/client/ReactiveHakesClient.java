package io.hakes.client;

import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/**
 * A HAKES server or cluster, without blocking. Get one from {@link HakesClient#reactive}, whose methods these mirror.
 * Nothing is sent before a subscription.
 */
public final class ReactiveHakesClient {
    final Transport transport;
    final Batching batching;
    final Session session = new Session();

    ReactiveHakesClient(Transport transport, Batching batching) {
        this.transport = transport;
        this.batching = batching;
    }

    public ReactiveHakesCollection collection(String name) {
        return new ReactiveHakesCollection(this, name, Consistency.SESSION, 0, Body.EMPTY);
    }

    public Mono<List<CollectionInfo>> collections() {
        return allCollections().map(CollectionPage::collections);
    }

    public Mono<CollectionPage> allCollections() {
        return transport.send(Call.get("collections", "/v1/collections"), CollectionPage.class);
    }

    public Mono<CollectionPage> collections(String prefix, int limit, @Nullable String cursor) {
        String query = "?limit=" + limit + "&prefix=" + Call.escape(prefix)
                + (cursor == null ? "" : "&cursor=" + Call.escape(cursor));
        return transport.send(Call.get("collections", "/v1/collections" + query), CollectionPage.class);
    }

    public Mono<Map<String, String>> aliases() {
        return transport
                .send(Call.get("aliases", "/v1/aliases"), Answers.AliasList.class)
                .map(answer -> {
                    Map<String, String> targets = new TreeMap<>();
                    answer.aliases().forEach(each -> targets.put(each.alias(), each.collection()));
                    return Collections.unmodifiableMap(targets);
                });
    }

    public Mono<Void> putAlias(String alias, String collection) {
        return transport
                .send(Call.change("putAlias", "PUT", aliasPath(alias), Body.EMPTY.with("collection", collection)))
                .doOnSuccess(none -> session.named(alias));
    }

    public Mono<Void> dropAlias(String alias) {
        return transport
                .send(Call.change("dropAlias", "DELETE", aliasPath(alias)))
                .doOnSuccess(none -> session.forget(alias));
    }

    public Mono<List<Job>> jobs() {
        return transport
                .send(Call.get("jobs", "/v1/jobs"), Answers.JobList.class)
                .map(Answers.JobList::jobs);
    }

    public Mono<Job> job(String id) {
        return transport.send(Call.get("job", jobPath(id)), Job.class);
    }

    public Mono<Job> cancelJob(String id) {
        return transport.send(Call.change("cancelJob", "DELETE", jobPath(id)), Job.class);
    }

    public Flux<Job> watchJob(String id) {
        return transport
                .events(Call.get("watchJob", jobPath(id) + "/events"), Job.class)
                .distinctUntilChanged()
                .takeUntil(Job::isOver);
    }

    public Mono<List<Embedder>> embedders() {
        return transport
                .send(Call.get("embedders", "/v1/embedders"), Answers.EmbedderList.class)
                .map(Answers.EmbedderList::embedders);
    }

    public Mono<ClusterInfo> cluster() {
        return transport.send(Call.get("cluster", "/v1/cluster"), ClusterInfo.class);
    }

    public Mono<ApiKey> createKey(KeySpec spec) {
        return transport.send(Call.change("createKey", "POST", "/v1/keys", spec.body), ApiKey.class);
    }

    public Mono<List<ApiKey>> keys() {
        return transport
                .send(Call.get("keys", "/v1/keys"), Answers.KeyList.class)
                .map(Answers.KeyList::keys);
    }

    public Mono<Void> revokeKey(String id) {
        return transport.send(Call.change("revokeKey", "DELETE", "/v1/keys/" + Call.segment(id)));
    }

    public Mono<CurrentKey> currentKey() {
        return transport.send(Call.get("currentKey", "/v1/keys/self"), CurrentKey.class);
    }

    public Mono<String> backupKeys() {
        return transport
                .send(Call.get("backupKeys", "/v1/keys/backup"), JsonNode.class)
                .map(JsonNode::toString);
    }

    public Mono<Long> restoreKeys(String backup) {
        Call call = new Call("restoreKeys", true, "POST", "/v1/keys/restore", backup.getBytes(StandardCharsets.UTF_8));
        return transport.send(call, Answers.RestoredKeys.class).map(Answers.RestoredKeys::restored);
    }

    private static String aliasPath(String alias) {
        return "/v1/aliases/" + Call.segment(alias);
    }

    private static String jobPath(String id) {
        return "/v1/jobs/" + Call.segment(id);
    }
}
