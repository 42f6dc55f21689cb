package io.hakes.server.compat;

import io.hakes.core.collection.CollectionState;
import io.hakes.index.metadata.TenantIds;
import io.hakes.server.embed.StandInEmbedder;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Deployment;
import io.hakes.server.harness.TestCollection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * What a database says of the data that {@link FeatureWriter} gave it. As in {@link Answers}, a question may be added
 * here, but never changed. No search is approximate, so no answer depends on how a CPU rounds the scores of codes.
 */
final class FeatureAnswers {
    private static final List<String> FILTERS = List.of(
            "{\"loc.page\": 3}",
            "{\"loc.lines.to\": {\"$lt\": 12}}",
            "{\"tags\": \"t1\"}",
            "{\"parts.kind\": {\"$in\": [\"k0\", \"k3\"]}}",
            "{\"a.b\": true}",
            "{\"at\": {\"$gte\": \"2025-03-01T05:00:00Z\"}}",
            "{\"review.by\": \"b\", \"review.round\": 1}",
            "{\"review.round\": 2}",
            "{\"$id\": {\"$prefix\": \"é/\"}}");

    /** The first two find other documents in English than in German. */
    private static final List<String> KEYWORDS = List.of("the runs", "und Haus", "max_connections v1.2.3");

    private FeatureAnswers() {}

    /** Adds the tenant to a request, unless it is empty. */
    static Map<String, Object> within(String tenant, Map<String, ?> request) {
        Map<String, Object> all = new HashMap<>(request);
        if (!tenant.isEmpty()) {
            all.put("tenant", tenant);
        }
        return all;
    }

    static List<JsonNode> points(TestCollection collection, String tenant) {
        return Answers.byId(collection.scroll(within(tenant, Map.of("include", Answers.EVERY_PART))));
    }

    /** Asks about all that the backup of a whole server holds. The secrets are those of the issued keys, by name. */
    static JsonNode ofBackedUpData(Deployment deployment, JsonNode secrets) {
        Api server = deployment.api();
        ObjectNode answers = Api.JSON.createObjectNode();
        for (String name : new Internals(deployment).catalog().collections().keySet()) {
            answers.withObject("collections").set(name, of(deployment, new TestCollection(deployment::api, name)));
        }
        answers.set("aliases", server.get("/v1/aliases").ok());
        answers.set("keys", server.get("/v1/keys").ok());
        secrets.forEachEntry(
                (name, secret) -> answers.withObject("access").set(name, access(server.withKey(secret.asString()))));
        return answers;
    }

    /** Asks about the rest, which only the log and the registry hold. */
    static JsonNode ofHistory(Deployment deployment) {
        Internals internals = new Internals(deployment);
        ObjectNode answers = Api.JSON.createObjectNode();
        answers.set("jobs", deployment.api().get("/v1/jobs").ok());
        for (String name : internals.catalog().collections().keySet()) {
            TestCollection collection = new TestCollection(deployment::api, name);
            CollectionState state = internals.head(name).state();
            ObjectNode own = answers.withObject("collections").putObject(name);
            own.set("measuredRecall", collection.describe().get("measuredRecall"));
            own.set("lastErasure", Api.JSON.valueToTree(state.lastErasure()));
            own.put("expiring", internals.catalog().expiring().contains(state.id()));
            if (state.active().index() != null) {
                own.put("manualActivations", state.active().index().manualActivations());
            }
            // Only Redis stores these. No checkpoint of this collection is due, so no worker changes them.
            if (deployment.redisUrl() != null && state.settings().multiTenant()) {
                state.streams()
                        .forEach(stream -> own.withArray("erasures")
                                .add(Api.JSON.<JsonNode>valueToTree(internals
                                        .log()
                                        .erasures(state.id(), stream)
                                        .block())));
            }
        }
        return answers;
    }

    private static JsonNode of(Deployment deployment, TestCollection collection) {
        Internals internals = new Internals(deployment);
        CollectionState state = internals.head(collection.name()).state();
        ObjectNode answers = Api.JSON.createObjectNode();
        answers.set("settings", Api.JSON.valueToTree(state.settings()));
        List<String> tenants = List.of("");
        if (state.settings().multiTenant()) {
            answers.set(
                    "tenants",
                    deployment.api().get(collection.path() + "/tenants").ok());
            tenants = answers.get("tenants").findValuesAsString("tenant");
        }
        for (String tenant : tenants) {
            List<JsonNode> points = points(collection, tenant);
            List<String> storedIds = points.stream()
                    .map(point -> (tenant.isEmpty() ? "" : TenantIds.prefixOf(tenant))
                            + point.get("id").asString())
                    .toList();
            ObjectNode own = searches(collection, tenant, state);
            own.set("points", Api.JSON.valueToTree(points));
            own.set("lifetimes", Api.JSON.valueToTree(internals.lifetimes(collection.name(), storedIds)));
            answers.withObject("byTenant").set(tenant, own);
        }
        answers.set(
                "info", ((ObjectNode) collection.describe()).remove(List.of("size", "measuredRecall", "id", "jobIds")));
        return answers;
    }

    private static ObjectNode searches(TestCollection collection, String tenant, CollectionState state) {
        ObjectNode answers = Api.JSON.createObjectNode();
        for (String filter : FILTERS) {
            answers.withObject("matches").set(filter, matches(collection, tenant, Api.JSON.readTree(filter)));
        }
        // With an embedder, the text becomes the query only if the stored name and model are the configured ones.
        Map<String, Object> nearest = within(tenant, Map.of("mode", "vector", "exact", true, "k", 5));
        nearest.put("include", List.of());
        nearest.putAll(
                state.settings().embedder() == null
                        ? Map.of("vector", StandInEmbedder.vectorOf("query"))
                        : Map.of("text", "query"));
        answers.set("nearest", collection.search(nearest));
        for (String words : state.settings().language() == null ? List.<String>of() : KEYWORDS) {
            // Many scores are equal or nearly so. Every match is therefore taken, and in the order of the ids.
            JsonNode hits = collection.search(
                    within(tenant, Map.of("mode", "keyword", "text", words, "k", 1000, "include", List.of())));
            answers.withObject("keywords")
                    .set(
                            words,
                            Api.JSON.valueToTree(Answers.byId(hits.valueStream().toList())));
            answers.withObject("matches").set(words, matches(collection, tenant, Map.of("$text", words)));
        }
        return answers;
    }

    private static JsonNode matches(TestCollection collection, String tenant, Object filter) {
        List<JsonNode> found = collection.scroll(within(tenant, Map.of("filter", filter, "include", List.of())));
        return Api.JSON.valueToTree(
                found.stream().map(point -> point.get("id").asString()).sorted().toList());
    }

    /** Returns what a key says of itself, and the statuses of requests on both sides of each of its limits. */
    private static JsonNode access(Api caller) {
        ObjectNode answers = Api.JSON.createObjectNode();
        Api.Reply self = caller.get("/v1/keys/self");
        answers.put("status", self.status());
        if (self.status() == 200) {
            answers.set("self", self.json());
        }
        Map<String, ?> noChange = Map.of("filter", Map.of("absent", true), "metadata", Map.of("a", 1));
        Map<String, Api.Reply> replies = Map.of(
                "readArticles", caller.post("/v1/collections/articles/points/count", Map.of()),
                "writeArticles", caller.post("/v1/collections/articles/points/update", noChange),
                "readExpiring", caller.post("/v1/collections/expiring/points/count", Map.of()),
                "writeOwnTenant", caller.post("/v1/collections/tenants/points/update", within("acme", noChange)),
                "readOtherTenant", caller.post("/v1/collections/tenants/points/count", Map.of("tenant", "other")),
                "listKeys", caller.get("/v1/keys"));
        replies.forEach((request, reply) -> answers.put(request, reply.status()));
        return answers;
    }
}
