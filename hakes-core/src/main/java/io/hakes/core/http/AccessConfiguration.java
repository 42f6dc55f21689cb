package io.hakes.core.http;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.security.config.annotation.web.reactive.EnableWebFluxSecurity;
import org.springframework.security.config.observation.SecurityObservationSettings;
import org.springframework.security.web.server.MatcherSecurityWebFilterChain;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.security.web.server.firewall.ServerExchangeRejectedHandler;
import org.springframework.security.web.server.header.HttpHeaderWriterWebFilter;
import org.springframework.security.web.server.util.matcher.ServerWebExchangeMatchers;
import org.springframework.web.server.WebFilter;
import reactor.core.publisher.Mono;

/**
 * Sets up access control: reads the keys, and checks each request that reaches WebFlux with Spring Security's firewall
 * and the {@link AccessPolicy}.
 */
@Configuration(proxyBeanMethods = false)
@EnableWebFluxSecurity
public class AccessConfiguration {
    @Bean
    EnvironmentKeys keys(Environment environment) {
        return new EnvironmentKeys(environment);
    }

    @Bean
    AccessPolicy accessPolicy(EnvironmentKeys keys, ObjectProvider<KeyAuthority> authority, Environment environment) {
        AccessPolicy policy = new AccessPolicy(keys, authority.getIfAvailable(), isInsecure(environment));
        String address = environment.getRequiredProperty("server.address");
        if (policy.isOpen() && !isInsecure(environment) && !isLoopback(address)) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "listening on '" + address + "' without a key would open the data to the"
                            + " network: set HAKES_API_KEY (for a cluster, HAKES_CLUSTER_KEY too),"
                            + " or pass --insecure to allow it");
        }
        return policy;
    }

    /**
     * Builds the filter chain by hand, without Spring Security's filters for cookies and sessions, which are not used.
     */
    @Bean
    SecurityWebFilterChain access(AccessPolicy policy) {
        WebFilter authorization = (exchange, chain) -> {
            ServerHttpRequest request = exchange.getRequest();
            AtomicBoolean admitted = new AtomicBoolean();
            return policy.admit(
                            RoutePermissions.of(
                                    request.getMethod(), request.getPath().pathWithinApplication()),
                            request.getHeaders()::getFirst,
                            () -> request.getMethod() + " " + request.getPath().value(),
                            () -> {
                                admitted.set(true);
                                return chain.filter(exchange);
                            })
                    // Send the refusal here, since a worker has no error handler.
                    .onErrorResume(error -> !admitted.get() && error instanceof HakesException refusal
                            ? Problem.send(exchange, refusal)
                            : Mono.error(error));
        };
        return new MatcherSecurityWebFilterChain(
                ServerWebExchangeMatchers.anyExchange(),
                List.of(new HttpHeaderWriterWebFilter(new BrowserHeaders()), authorization));
    }

    @Bean
    ServerExchangeRejectedHandler malformedRequests() {
        return (exchange, _) -> Problem.send(
                exchange,
                ErrorCode.INVALID_REQUEST.because("the request has an unknown method, a control character in a header,"
                        + " or a path with a part that is not a valid name,"
                        + " such as '..', '//', ';' or an escaped '/', '.' or '%'"));
    }

    /** Turns off Spring Security's span for each of its filters, which would cost more than a search. */
    @Bean
    SecurityObservationSettings securityObservations() {
        return SecurityObservationSettings.noObservations();
    }

    private static boolean isInsecure(Environment environment) {
        return environment.getProperty("hakes.insecure", Boolean.class, false);
    }

    private static boolean isLoopback(String address) {
        try {
            // To Spring, an empty address means every interface.
            return !address.isBlank()
                    && Arrays.stream(InetAddress.getAllByName(address)).allMatch(InetAddress::isLoopbackAddress);
        } catch (UnknownHostException e) {
            throw ErrorCode.INVALID_REQUEST.because("the host '" + address + "' is unknown");
        }
    }
}
