package io.hakes.gateway.route;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.timelimiter.TimeLimiterRegistry;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.member.LeaseHeartbeat;
import io.hakes.core.member.LocalMembership;
import io.hakes.core.member.NodeReport;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.StageCall;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RemoteStagesTest {
    @Test
    void aCallBeforeTheFirstHeartbeatAsksForTheMembersAndSaysWhatIsMissing() {
        NodeReport gateway =
                new NodeReport("gateway", 0, Role.GATEWAY, 0, "", true, "", List.of(), null, null, null, Map.of());
        CallTarget target = new CallTarget("c", new StreamId(Role.FILTER, 0, 0), 0, 0);
        NodeGuards guards = new NodeGuards(
                CircuitBreakerRegistry.ofDefaults(), BulkheadRegistry.ofDefaults(), TimeLimiterRegistry.ofDefaults());
        try (LeaseHeartbeat heartbeat = new LeaseHeartbeat(new LocalMembership(), () -> gateway)) {
            FailoverTransport stages = new FailoverTransport(heartbeat, null, guards);

            assertThatThrownBy(
                            () -> stages.call(target, new StageCall.Measure()).block())
                    .matches(ErrorCode.UNAVAILABLE::matches)
                    .hasMessageContaining("no worker serves filter group 0");
        }
    }
}
