package io.hakes.core.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import org.junit.jupiter.api.Test;

class AddressRedactionTest {
    @Test
    void theCauseOfANetworkErrorIsHiddenWithTheAddress() {
        assertThat(AddressRedaction.redact("shard 0 cannot be reached at http://refine-0:8080: refused: /10.0.0.7"))
                .isEqualTo("shard 0 cannot be reached at [hidden]");
        assertThat(AddressRedaction.redact("the copy from https://[::1]:8080 failed: cannot resolve refine-0"))
                .isEqualTo("the copy from [hidden]");
    }

    @Test
    void aServerErrorKeepsItsCodeAndItsAdvice() {
        HakesException full = ErrorCode.MEMORY_FULL.because("no room at http://10.0.0.7:8080, so delete points");
        assertThat(AddressRedaction.redactFailure(new IllegalStateException(full)))
                .matches(ErrorCode.MEMORY_FULL::matches)
                .hasMessage("no room at [hidden], so delete points");
    }

    @Test
    void aClientErrorStillQuotesAnIdThatIsAUrl() {
        HakesException invalid = ErrorCode.INVALID_REQUEST.because("the id 'https://example.com/a' is given twice");
        assertThat(AddressRedaction.redactFailure(invalid)).isSameAs(invalid);
    }
}
