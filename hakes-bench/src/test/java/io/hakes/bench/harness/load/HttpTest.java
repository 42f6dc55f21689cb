package io.hakes.bench.harness.load;

import static io.hakes.bench.harness.load.Framing.assertEndsAtItsLastByte;
import static io.hakes.bench.harness.load.Framing.bytes;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class HttpTest {
    private final Http http = new Http();

    @Test
    void anAnswerEndsAfterItsContentLength() throws IOException {
        assertEndsAtItsLastByte(http, "HTTP/1.1 200 OK\r\nCONTENT-Length: 12\r\nA: b\r\n\r\n0123\r\n\r\n4567");
    }

    @Test
    void aChunkedAnswerEndsAfterItsEmptyChunk() throws IOException {
        assertEndsAtItsLastByte(
                http,
                "HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\na\r\n01234\r\n0\r\n\r\n1\r\nx\r\n0\r\n\r\n");
    }

    @Test
    void anErrorIsThrownWithItsBody() {
        assertThatThrownBy(() -> http.examine(bytes("HTTP/1.1 401 No\r\ncontent-length: 6\r\n\r\nno key")))
                .hasMessage("the server answered 401: no key");
    }
}
