package io.hakes.core.member;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class MembershipStabilityTest {
    private static final long SECOND = 1_000_000_000L;

    @Test
    void afterABreakANodeWaitsBeforeItJudgesOthers() {
        MembershipStability stability = new MembershipStability(0);
        stability.recordRenewal(SECOND);
        assertThat(stability.isStable()).isTrue();
        for (int second = 10; second < 15; second++) {
            stability.recordRenewal(second * SECOND);
            assertThat(stability.isStable()).isFalse();
        }
        stability.recordRenewal(15 * SECOND);
        assertThat(stability.isStable()).isTrue();
    }
}
