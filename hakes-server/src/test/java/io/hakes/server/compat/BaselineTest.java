package io.hakes.server.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.error.ErrorCode;
import io.hakes.index.compat.Surface;
import io.hakes.server.HakesCommand;
import io.hakes.server.harness.Api;
import io.hakes.server.harness.Topology;
import java.util.EnumSet;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Holds the server to what earlier releases promised. */
@ExtendWith(Topology.Cleanup.class)
class BaselineTest {
    @Test
    void theRestApiKeepsItsPromises() throws Exception {
        Surface surface = RestSurface.of(served());
        EnumSet.complementOf(EnumSet.of(ErrorCode.STALE))
                .forEach(error -> surface.offers("error " + error.code(), "status " + error.status()));
        surface.check("rest.txt");
    }

    @Test
    void theCommandLineKeepsItsPromises() throws Exception {
        SettingsSurface.ofCommands(HakesCommand.commandLine().getCommandSpec()).check("command-line.txt");
    }

    @Test
    void thePropertiesKeepTheirPromises() throws Exception {
        SettingsSurface.ofProperties().check("properties.txt");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            SearchRequest                    | {"required": ["k"]}        | request SearchRequest: demands field k
            SearchRequest/properties/k       | {"maximum": 9}             | request SearchRequest.k: demands maximum 9
            SearchRequest/properties/id      | {"enum": ["a"]}            | SearchRequest.id: demands a listed value
            JobRequest/properties/type       | {"enum": ["build"]}        | request JobRequest.type: value train
            CountResult/properties/count     | {"type": "string"}         | answer CountResult.count: integer int64
            CountResult/properties/count     | {"nullable": true}         | CountResult.count: demands expecting null
            SearchResult                     | {"required": []}           | answer SearchResult: always has field hits
            UpsertRequest                    | {"required": []}           |
            SearchRequest/properties         | {"more": {"type": "string", "maxLength": 9}} |
            CountResult/properties           | {"more": {"type": "string", "nullable": true}} |
            """)
    void aChangeToASchemaIsJudgedByTheWayThatItTravels(String schema, String change, String broken) {
        JsonNode document = served();
        List<String> baseline = RestSurface.of(document).lines();
        ((ObjectNode) document.at("/components/schemas/" + schema)).setAll((ObjectNode) Api.JSON.readTree(change));
        List<String> breaks = RestSurface.of(document).breaks(baseline);
        if (broken == null) {
            assertThat(breaks).isEmpty();
        } else {
            assertThat(breaks).anyMatch(line -> line.endsWith(broken));
        }
    }

    private static JsonNode served() {
        return Topology.STANDALONE.api().get("/v3/api-docs").ok();
    }
}
