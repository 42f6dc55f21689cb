package io.hakes.core.net;

import static io.hakes.core.net.SystemResolver.failureCacheSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SystemResolverTest {
    @Test
    void aFailedLookupIsCachedForOneSecondUnlessTheOperatorHasSetATime() {
        assertThat(failureCacheSeconds("10", null)).isEqualTo("1");
        assertThat(failureCacheSeconds(null, null)).isEqualTo("1");
        assertThat(failureCacheSeconds("0", null)).isEqualTo("0");
        assertThat(failureCacheSeconds("30", "5")).isEqualTo("30");
        assertThat(failureCacheSeconds("10", "10")).isEqualTo("10");
    }
}
