package io.hakes.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.SocketException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.UnresolvedAddressException;
import java.util.List;
import org.junit.jupiter.api.Test;

class HttpTest {
    @Test
    void onlyARefusedConnectionShowsThatAGatewayIsGone() {
        assertThat(Http.isRefusal(new ConnectException().initCause(new ClosedChannelException())))
                .isTrue();
        assertThat(List.of(
                        new NoRouteToHostException(),
                        new UnresolvedAddressException(),
                        new SocketException("Network is unreachable")))
                .noneMatch(cause -> Http.isRefusal(new ConnectException().initCause(cause)));
    }
}
