package io.hakes.core.app;

import io.hakes.core.error.ErrorCode;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.Environment;

/** Supplies the base URL by which other nodes reach this process. It is available once the web server is listening. */
public final class NodeAddress implements Supplier<String> {
    private final HakesProperties properties;
    private final Environment environment;
    private volatile @Nullable String address;

    NodeAddress(HakesProperties properties, Environment environment) {
        this.properties = properties;
        this.environment = environment;
    }

    @Override
    public String get() {
        String known = address;
        if (known == null) {
            known = properties.advertise() != null ? properties.advertise().replaceFirst("/+$", "") : reachable();
            address = known;
        }
        return known;
    }

    /** Returns the URL of the socket that the web server is bound to. Its host may be a wildcard. */
    String listening() {
        String host = environment.getRequiredProperty("server.address");
        // To Spring, an empty address means every interface.
        return url(host.isBlank() ? "0.0.0.0" : host);
    }

    private String reachable() {
        String host = environment.getRequiredProperty("server.address");
        try {
            if (InetAddress.getAllByName(host)[0].isAnyLocalAddress()) {
                host = InetAddress.getLocalHost().getHostAddress();
            }
        } catch (UnknownHostException e) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "this machine's own address is unknown; give it with --advertise", e);
        }
        return url(host);
    }

    private String url(String host) {
        boolean tls = environment.getProperty("server.ssl.enabled", Boolean.class, true)
                && Stream.of("bundle", "key-store", "certificate")
                        .anyMatch(key -> environment.containsProperty("server.ssl." + key));
        String literal = host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host;
        return (tls ? "https://" : "http://") + literal + ":" + environment.getRequiredProperty("local.server.port");
    }
}
