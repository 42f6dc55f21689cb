package io.hakes.core.http;

import io.hakes.core.error.ErrorCode;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.config.annotation.web.reactive.EnableWebFluxSecurity;
import org.springframework.security.config.observation.SecurityObservationSettings;
import org.springframework.security.config.web.server.SecurityWebFiltersOrder;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.security.web.server.context.ServerSecurityContextRepository;
import org.springframework.security.web.server.firewall.ServerExchangeRejectedHandler;
import org.springframework.security.web.server.header.HttpHeaderWriterWebFilter;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/** Who may call what. The rules are the same for every role, and a route that they do not name needs the API key. */
@Configuration(proxyBeanMethods = false)
@EnableWebFluxSecurity
public class AccessConfiguration {
    private static final String BEARER = "Bearer ";

    /** The probes, the API's description and the console's files. None of them tells anything about the data. */
    private static final String[] OPEN = {
        "/actuator/health/**",
        "/v3/api-docs/**",
        "/v3/api-docs.yaml",
        "/swagger-ui.html",
        "/swagger-ui/**",
        "/webjars/**",
        "/",
        "/index.html",
        "/console/**",
        "/favicon.ico"
    };

    /** The calls that are a POST only because they have a body. */
    private static final String[] READS = {
        "/v1/collections/*/search",
        "/v1/collections/*/search/batch",
        "/v1/collections/*/points/get",
        "/v1/collections/*/points/scroll",
        "/v1/collections/*/points/count"
    };

    @Bean
    Keys keys(Environment environment) {
        Keys keys = new Keys(environment);
        String address = environment.getRequiredProperty("server.address");
        if (keys.isEmpty() && !isInsecure(environment) && !isLoopback(address)) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "listening on '" + address + "' without a key would open the data to the"
                            + " network: set HAKES_API_KEY (for a cluster, HAKES_CLUSTER_KEY too),"
                            + " or pass --insecure to allow it");
        }
        return keys;
    }

    @Bean
    SecurityWebFilterChain access(ServerHttpSecurity http, Keys keys, Environment environment) {
        if (keys.isEmpty()) {
            http.addFilterAt(new OriginGuard(isInsecure(environment)), SecurityWebFiltersOrder.CORS);
        }
        // There are no cookies and no sessions, and so nothing for a forged request to ride on.
        return http.csrf(ServerHttpSecurity.CsrfSpec::disable)
                .logout(ServerHttpSecurity.LogoutSpec::disable)
                .requestCache(ServerHttpSecurity.RequestCacheSpec::disable)
                .securityContextRepository(new BearerKeys(keys))
                .headers(ServerHttpSecurity.HeaderSpec::disable)
                .addFilterAt(
                        new HttpHeaderWriterWebFilter(new BrowserHeaders()),
                        SecurityWebFiltersOrder.HTTP_HEADERS_WRITER)
                .authorizeExchange(AccessConfiguration::rules)
                .exceptionHandling(failures -> failures.authenticationEntryPoint((exchange, _) -> Problem.send(
                                exchange,
                                ErrorCode.UNAUTHORIZED.because("send a valid key, as Authorization: Bearer KEY")))
                        .accessDeniedHandler((exchange, _) -> Problem.send(
                                exchange, ErrorCode.FORBIDDEN.because("this key does not allow this call"))))
                .build();
    }

    @Bean
    ServerExchangeRejectedHandler malformedRequests() {
        return (exchange, _) -> Problem.send(
                exchange,
                ErrorCode.INVALID_REQUEST.because("the request has an unknown method, a control character in a header,"
                        + " or a path with a part that is not a valid name,"
                        + " such as '..', '//', ';' or an escaped '/', '.' or '%'"));
    }

    /** Spans for each filter would cost more than a search. */
    @Bean
    SecurityObservationSettings securityObservations() {
        return SecurityObservationSettings.noObservations();
    }

    private static void rules(ServerHttpSecurity.AuthorizeExchangeSpec routes) {
        String[] readers = {Key.API.name(), Key.READ.name()};
        routes.pathMatchers(HttpMethod.POST, READS).hasAnyAuthority(readers);
        routes.pathMatchers("/internal/**").hasAuthority(Key.CLUSTER.name());
        for (HttpMethod safe : List.of(HttpMethod.GET, HttpMethod.HEAD)) {
            routes.pathMatchers(safe, OPEN).permitAll();
            routes.pathMatchers(safe, "/actuator/prometheus").authenticated();
            routes.pathMatchers(safe).hasAnyAuthority(readers);
        }
        routes.anyExchange().hasAuthority(Key.API.name());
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

    /** Takes the caller's identity from each request anew. Where there are no keys, every caller has them all. */
    private record BearerKeys(Keys keys) implements ServerSecurityContextRepository {
        private static final Mono<SecurityContext> ANYONE = Mono.just(holding(Key.values()));
        private static final Map<Key, SecurityContext> HOLDERS =
                Arrays.stream(Key.values()).collect(Collectors.toMap(key -> key, BearerKeys::holding));

        @Override
        public Mono<SecurityContext> load(ServerWebExchange exchange) {
            if (keys.isEmpty()) {
                return ANYONE;
            }
            return Mono.justOrEmpty(
                    Optional.ofNullable(exchange.getRequest().getHeaders().getFirst(HttpHeaders.AUTHORIZATION))
                            .filter(header -> header.regionMatches(true, 0, BEARER, 0, BEARER.length()))
                            .flatMap(header -> keys.identify(
                                    header.substring(BEARER.length()).strip()))
                            .map(HOLDERS::get));
        }

        @Override
        public Mono<Void> save(ServerWebExchange exchange, @Nullable SecurityContext context) {
            return Mono.empty();
        }

        private static SecurityContext holding(Key... held) {
            Authentication caller = UsernamePasswordAuthenticationToken.authenticated(
                    "key",
                    null,
                    AuthorityUtils.createAuthorityList(
                            Arrays.stream(held).map(Key::name).toList()));
            return new SecurityContextImpl(caller);
        }
    }
}
