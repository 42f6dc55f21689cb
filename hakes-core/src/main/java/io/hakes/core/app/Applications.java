package io.hakes.core.app;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.net.SystemResolver;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.config.ConfigDataEnvironmentPostProcessor;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.SimpleCommandLinePropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import reactor.core.publisher.Hooks;

/**
 * Starts a HAKES process of any role as a Spring Boot application, with the default properties that all roles share.
 */
public final class Applications {
    private static final Logger LOG = LoggerFactory.getLogger(Applications.class);

    private static final String DIAGNOSTICS_LEVEL = "logging.level.org.springframework.boot.diagnostics";

    private static final Map<String, Object> DEFAULTS = Map.ofEntries(
            Map.entry("server.address", "${hakes.host:127.0.0.1}"),
            Map.entry("server.port", "${hakes.port:8080}"),
            Map.entry("spring.main.banner-mode", "off"),
            Map.entry("spring.main.log-startup-info", "false"),
            Map.entry("logging.level.root", "warn"),
            Map.entry("logging.level.io.hakes", "info"),
            // A failure to start is reported in one line by the command that started it.
            Map.entry("logging.level.org.springframework.boot.SpringApplication", "off"),
            Map.entry(DIAGNOSTICS_LEVEL, "off"),
            Map.entry("logging.level.org.springframework.boot.web.server.reactive.context", "error"),
            // These would log a stack trace for each attempt to reach a worker that is down. The call's 503 names the
            // cause.
            Map.entry("logging.level.reactor.netty.http.client.HttpClientConnect", "error"),
            Map.entry("logging.level.reactor.netty.channel.FluxReceive", "error"),
            // The local embedder runs on the CPU, but its tokenizer warns if it finds a GPU library that it cannot use.
            Map.entry("logging.level.ai.djl.util.cuda", "error"),
            Map.entry("logging.pattern.console", "%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %5p %m%n%ex"),
            // Spring Boot's own pattern keeps an empty bracket on the lines that have no trace id.
            Map.entry(
                    "logging.pattern.file",
                    "%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %5p [%t] %logger"
                            + "%replace( trace=%X{traceId}){' trace=$',''} : %m%n%ex"),
            Map.entry("springdoc.api-docs.version", "openapi_3_0"),
            Map.entry("springdoc.default-produces-media-type", "application/json"),
            Map.entry("springdoc.paths-to-match", "/v1/**"),
            Map.entry("springdoc.writer-with-order-by-keys", "true"),
            // Swagger UI would otherwise make requests to two external sites.
            Map.entry("springdoc.swagger-ui.disable-swagger-default-url", "true"),
            Map.entry("springdoc.swagger-ui.validator-url", "none"),
            // Relative to its page, so that it works under whatever path a reverse proxy gives the server.
            Map.entry("springdoc.swagger-ui.config-url", "../v3/api-docs/swagger-config"),
            Map.entry("springdoc.swagger-ui.url", "../v3/api-docs"),
            Map.entry("logging.level.org.springdoc", "error"),
            Map.entry("server.netty.idle-timeout", "5m"),
            Map.entry("management.endpoints.web.discovery.enabled", "false"),
            Map.entry("management.metrics.distribution.percentiles-histogram.hakes.search.stage", "true"),
            Map.entry("management.endpoints.web.exposure.include", "health,prometheus"),
            Map.entry("management.endpoint.health.probes.enabled", "true"),
            Map.entry("management.endpoint.health.group.readiness.include", "readinessState,hakes"),
            Map.entry("management.endpoint.health.group.readiness.show-details", "always"));

    private static final String TRACERS =
            "org.springframework.boot.micrometer.tracing.autoconfigure.NoopTracerAutoConfiguration,"
                    + "org.springframework.boot.micrometer.tracing.opentelemetry.autoconfigure"
                    + ".OpenTelemetryTracingAutoConfiguration";

    static {
        SystemResolver.shortenTheJvmCache();
        // Reactor logs a stack trace for an error that arrives after its subscriber has finished. That is routine here,
        // for example when a second shard fails after the first.
        Hooks.onErrorDropped(
                error -> LOG.atLevel(HakesException.first(error) instanceof HakesException ? Level.DEBUG : Level.WARN)
                        .log("A call failed after its caller had gone: {}", HakesException.describe(error), error));
    }

    private Applications() {}

    /** Reads a property as an application would, including configuration files, but without starting one. */
    public static Optional<String> property(String name, String... arguments) {
        return Optional.ofNullable(environment(arguments).getProperty(name));
    }

    /** Returns the properties that an application would be given, without the defaults. */
    public static ConfigurableEnvironment environment(String... arguments) {
        StandardEnvironment environment = new StandardEnvironment();
        KubernetesServiceLinks.hideFrom(environment);
        environment.getPropertySources().addFirst(new SimpleCommandLinePropertySource(arguments));
        try {
            ConfigDataEnvironmentPostProcessor.applyTo(environment);
        } catch (MarkedYAMLException e) {
            // The exception's own message quotes the file, which may hold a key.
            throw ErrorCode.INVALID_REQUEST.because("the YAML configuration file is malformed on line "
                    + (e.getProblemMark().getLine() + 1) + ": " + e.getProblem());
        }
        return environment;
    }

    /**
     * Turns Spring Boot's report of a failure to start back on, for the main method of a role's own jar. Spring
     * suppresses the stack trace of a failure that it has a report for, so the process would otherwise exit silently.
     */
    public static void reportFailureToStart() {
        System.getProperties().putIfAbsent(DIAGNOSTICS_LEVEL, "error");
    }

    /** Starts an application. The arguments are in Spring's form, {@code --name=value}. */
    public static ConfigurableApplicationContext start(Class<?> application, String name, String... arguments) {
        return start(application, name, Map.of(), arguments);
    }

    /** Starts an application with additional default properties. */
    public static ConfigurableApplicationContext start(
            Class<?> application, String name, Map<String, Object> defaults, String... arguments) {
        return new SpringApplicationBuilder(application)
                .properties(DEFAULTS)
                .properties(defaults)
                .properties("spring.application.name=" + name)
                .initializers(context -> {
                    KubernetesServiceLinks.hideFrom(context.getEnvironment());
                    traceOnlyIfExported(context.getEnvironment());
                    LifecycleLog.addTo(context, name);
                })
                .run(arguments);
    }

    static boolean exportsTraces(Environment environment) {
        return environment.containsProperty("management.opentelemetry.tracing.export.otlp.endpoint");
    }

    /** Turns tracing off if no exporter is set. Spring Boot would otherwise still create a span for every request. */
    private static void traceOnlyIfExported(ConfigurableEnvironment environment) {
        if (!exportsTraces(environment)) {
            environment
                    .getPropertySources()
                    .addLast(new MapPropertySource("untraced", Map.of("spring.autoconfigure.exclude", TRACERS)));
        }
    }
}
