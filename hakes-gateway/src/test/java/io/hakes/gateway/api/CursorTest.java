package io.hakes.gateway.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.error.ErrorCode;
import io.hakes.index.fault.Fuzz;
import java.util.List;
import org.junit.jupiter.api.Test;

class CursorTest {
    @Test
    void aCursorThatWasChangedInAnyWayIsRefused() {
        new Fuzz(5000, List.of(Cursor.encode("c", 5L << 20).getBytes(UTF_8)))
                .run(
                        bytes -> assertThat(Cursor.decode("c", new String(bytes, UTF_8)))
                                .isEqualTo(5L << 20),
                        ErrorCode.INVALID_REQUEST::matches);
    }
}
