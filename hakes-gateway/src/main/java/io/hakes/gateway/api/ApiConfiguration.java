package io.hakes.gateway.api;

import io.hakes.gateway.admission.AdmissionControl;
import io.hakes.gateway.json.StrictJson;
import io.hakes.gateway.route.LimitProperties;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.http.codec.CodecCustomizer;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import tools.jackson.databind.json.JsonMapper;

/** Declares the REST controllers, the web filters, and the JSON mapper for requests and responses. */
@Configuration(proxyBeanMethods = false)
@Import({
    AdmissionControl.class,
    StaticContentFilter.class,
    ProxiedLocations.class,
    UnexpectedQueryFilter.class,
    RequestChecks.class,
    DirectRoutes.class,
    ApiDescription.class,
    CollectionController.class,
    AliasController.class,
    TenantController.class,
    KeyController.class,
    EmbedderController.class,
    PointController.class,
    SearchController.class,
    JobController.class,
    ParameterController.class,
    BackupController.class,
    ClusterController.class
})
public class ApiConfiguration {

    @Bean
    JsonMapper jsonMapper(LimitProperties limits) {
        return StrictJson.mapper(limits);
    }

    @Bean
    @Order(Ordered.LOWEST_PRECEDENCE)
    CodecCustomizer bodyLimit(LimitProperties limits) {
        return codecs -> codecs.defaultCodecs()
                .maxInMemorySize(Math.toIntExact(limits.body().toBytes()));
    }

    /**
     * Adds the routes with a customizer, since Spring Boot would also serve a {@code NettyRouteProvider} bean on a
     * separate management port.
     */
    @Bean
    static WebServerFactoryCustomizer<NettyReactiveWebServerFactory> directRoutes(ObjectProvider<DirectRoutes> route) {
        return server -> server.addRouteProviders(routes -> route.getObject().addTo(routes));
    }

    /** Ahead of Spring Boot's own handler, which is at -1. */
    @Bean
    @Order(-2)
    ProblemHandler problemHandler(LimitProperties limits) {
        return new ProblemHandler(limits);
    }
}
