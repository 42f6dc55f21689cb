package io.hakes.gateway.route;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.timelimiter.TimeLimiterRegistry;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.member.LocalMembership;
import io.hakes.core.member.Node;
import io.hakes.core.member.Presence;
import io.hakes.core.stage.Call;
import io.hakes.core.stage.Target;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RemoteStagesTest {
    @Test
    void aCallBeforeTheFirstHeartbeatAsksForTheMembersAndSaysWhatIsMissing() {
        Node gateway = new Node("gateway", 0, Role.GATEWAY, 0, "", true, "", List.of(), null, null, null, Map.of());
        Target target = new Target("c", new StreamId(Role.FILTER, 0, 0), 0, 0);
        NodeGuards guards = new NodeGuards(
                CircuitBreakerRegistry.ofDefaults(), BulkheadRegistry.ofDefaults(), TimeLimiterRegistry.ofDefaults());
        try (Presence presence = new Presence(new LocalMembership(), () -> gateway)) {
            RemoteStages stages = new RemoteStages(presence, null, guards);

            assertThatThrownBy(() -> stages.call(target, new Call.Measure()).block())
                    .matches(ErrorCode.UNAVAILABLE::matches)
                    .hasMessageContaining("no worker serves filter group 0");
        }
    }
}
