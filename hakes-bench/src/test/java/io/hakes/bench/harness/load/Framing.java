package io.hakes.bench.harness.load;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.bench.harness.load.Protocol.ResponseState;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** Checks of where a protocol finds the end of a response. Each character of a text stands for one byte. */
public final class Framing {
    private Framing() {}

    public static ByteBuffer bytes(String text) {
        return ByteBuffer.wrap(text.getBytes(StandardCharsets.ISO_8859_1));
    }

    public static void assertEndsAtItsLastByte(Protocol protocol, String answer) throws IOException {
        for (int length = 0; length < answer.length(); length++) {
            assertThat(protocol.examine(bytes(answer).limit(length)))
                    .as("after %d bytes", length)
                    .isEqualTo(ResponseState.INCOMPLETE);
        }
        assertThat(protocol.examine(bytes(answer))).isEqualTo(ResponseState.SUCCESS);
    }
}
