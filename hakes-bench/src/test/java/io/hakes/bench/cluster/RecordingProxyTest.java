package io.hakes.bench.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class RecordingProxyTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    @Test
    void everyByteIsCountedButOnlyWhatIsRecordedIsKept() throws IOException {
        try (ServerSocket listener = new ServerSocket(0, 1, LOOPBACK);
                RecordingProxy proxy = new RecordingProxy(listener.getLocalPort());
                Socket client = new Socket(LOOPBACK, proxy.port());
                Socket server = listener.accept()) {
            send(client, server, 1, 2);
            send(client, server, 3);
            send(server, client, 9);
            proxy.toServer.record();
            send(client, server, 4, 5);

            assertThat(proxy.toServer.bytes()).isEqualTo(5);
            assertThat(proxy.toClient.bytes()).isEqualTo(1);
            assertThat(proxy.toServer.recorded()).containsExactly(new byte[] {4, 5});
        }
    }

    @Test
    void aVectorIsSightedAtAnyOffsetButOnlyWhole() {
        float[][] vectors = {{1, 2, 3}, {1, 2, 4}, {5, 6, 7}};
        ByteBuffer stream = ByteBuffer.allocate(21).order(ByteOrder.LITTLE_ENDIAN);
        stream.put((byte) 0).putFloat(5).putFloat(6).putFloat(1).putFloat(2).putFloat(4);

        assertThat(new VectorFinder(vectors).in(List.of(stream.array())).stream())
                .containsExactly(1);
    }

    private static void send(Socket from, Socket to, int... values) throws IOException {
        for (int value : values) {
            from.getOutputStream().write(value);
            assertThat(to.getInputStream().read()).isEqualTo(value);
        }
    }
}
