package io.hakes.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.client.harness.Shared;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.RecordComponent;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Holds the client to the server's own description of its API, so that neither can grow without the other. */
class ContractTest {
    private static final Path SOURCES = Path.of("../hakes-client/src/main/java/io/hakes/client");

    private static JsonNode api;
    private static String code;

    @BeforeAll
    static void read() throws IOException {
        try (InputStream served =
                URI.create(Shared.URL + "/v3/api-docs").toURL().openStream()) {
            api = JsonMapper.shared().readTree(served);
        }
        StringBuilder all = new StringBuilder();
        try (var files = Files.newDirectoryStream(SOURCES, "*.java")) {
            for (Path file : files) {
                all.append(Files.readString(file));
            }
        }
        code = all.toString();
    }

    @Test
    void everyRouteIsCalled() {
        assertThat(api.get("paths").propertyNames())
                .flatMap(path -> List.of(path.split("\\{\\w+}")))
                .hasSizeGreaterThan(20)
                .filteredOn(part -> !code.contains('"' + part + '"'))
                .isEmpty();
    }

    @Test
    void everyFieldOfARequestCanBeSent() {
        assertThat(api.at("/components/schemas")
                        .propertyStream()
                        .filter(schema -> schema.getKey().matches(".*Request|IndexOptions|IndexPatch"))
                        .flatMap(schema -> schema.getValue().path("properties").propertyNames().stream()))
                .hasSizeGreaterThan(40)
                .filteredOn(field -> !code.contains('"' + field + '"'))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "CollectionInfo, CollectionInfo",
        "CollectionList, CollectionPage",
        "Index, CollectionInfo$Index",
        "Size, CollectionInfo$Size",
        "Measurement, CollectionInfo$MeasuredRecall",
        "Sharding, Sharding",
        "Job, Job",
        "Cluster, ClusterInfo",
        "Node, ClusterInfo$Node",
        "ParameterVersion, ParameterVersion",
        "Curve, ParameterVersion$Curve",
        "CurveStep, ParameterVersion$Step",
        "Tuning, Tuning",
        "EarlyTermination, Tuning$EarlyTermination",
        "Explanation, Explanation",
        "Embedder, Embedder",
        "TextIndex, CollectionInfo$TextIndex",
        "SearchResult, Answers$Found",
        "Point, Answers$Stored",
        "Page, Answers$Points",
        "KeyInfo, ApiKey",
        "OwnKey, CurrentKey",
        "TenantList, TenantPage",
        "Tenant, TenantCount",
        "HealthProblem, ClusterInfo$Problem",
        "Traffic, Traffic",
        "Facet, FacetValue",
        "FacetList, Answers$FacetList"
    })
    void everyFieldOfAnAnswerIsRead(String schema, String type) throws ClassNotFoundException {
        assertThat(Class.forName("io.hakes.client." + type).getRecordComponents())
                .extracting(RecordComponent::getName)
                .containsExactlyInAnyOrderElementsOf(
                        api.at("/components/schemas/" + schema + "/properties").propertyNames());
    }
}
