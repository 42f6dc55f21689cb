package io.hakes.client.harness;

import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;

/** Real Spring Boot applications, with every auto-configuration on the class path. */
public final class Applications {
    private Applications() {}

    @EnableAutoConfiguration
    static class Everything {}

    public static SpringApplicationBuilder of(Class<?>... configurations) {
        return new SpringApplicationBuilder(Everything.class)
                .sources(configurations)
                .web(WebApplicationType.NONE)
                .properties("spring.main.banner-mode=off", "logging.level.root=warn");
    }
}
