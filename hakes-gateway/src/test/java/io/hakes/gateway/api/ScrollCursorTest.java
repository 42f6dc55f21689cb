package io.hakes.gateway.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.error.ErrorCode;
import io.hakes.index.fault.Fuzz;
import io.hakes.index.search.ScrollPosition;
import java.util.List;
import org.junit.jupiter.api.Test;

class ScrollCursorTest {
    @Test
    void aCursorThatWasChangedInAnyWayIsRefused() {
        for (ScrollPosition position :
                List.of(new ScrollPosition(5L << 20, 7), ScrollPosition.START.movedTo(5L << 20))) {
            new Fuzz(5000, List.of(ScrollCursor.encode("c", position).getBytes(UTF_8)))
                    .run(
                            bytes -> assertThat(ScrollCursor.decode("c", new String(bytes, UTF_8)))
                                    .isEqualTo(position),
                            ErrorCode.INVALID_REQUEST::matches);
        }
    }
}
