package io.hakes.bench.systems;

import static io.hakes.bench.harness.load.Framing.assertEndsAtItsLastByte;
import static io.hakes.bench.harness.load.Framing.bytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.bench.harness.load.Resp;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.Test;

class ProtocolsTest {
    private final PostgresWire postgres = new PostgresWire(List.of());

    @Test
    void aRedisAnswerEndsWithItsLastElement() throws IOException {
        String array = "*2\r\n$2\r\n17\r\n$4\r\n-\r\n5\r\n";
        for (String answer : List.of(array, ":1\r\n", "$-1\r\n", "*0\r\n", "*2\r\n*1\r\n+OK\r\n$0\r\n\r\n")) {
            assertEndsAtItsLastByte(new Resp(), answer);
        }
        assertThat(Resp.strings(bytes(array))).containsExactly("17", "-\r\n5");
    }

    @Test
    void aPostgresAnswerEndsWhenTheServerIsReadyAgain() throws IOException {
        String answer = "2\0\0\0\4" + "D\0\0\0\16\0\1\0\0\0\4\0\0\0Z" + "Z\0\0\0\5I";

        assertEndsAtItsLastByte(postgres, answer);
        assertThat(PostgresWire.firstColumn(bytes(answer)))
                .map(ByteBuffer::getInt)
                .containsExactly((int) 'Z');
    }

    @Test
    void anErrorIsThrownInTheServersWords() {
        assertThatThrownBy(() -> new Resp().examine(bytes("-ERR no such key\r\n")))
                .hasMessage("Redis answered: ERR no such key");
        assertThatThrownBy(() -> postgres.examine(bytes("E\0\0\0\21SERROR\0Mbad\0\0")))
                .hasMessage("PostgreSQL answered: bad");
    }
}
