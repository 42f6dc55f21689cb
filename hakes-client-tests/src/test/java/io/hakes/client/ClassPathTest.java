package io.hakes.client;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClassPathTest {
    @Test
    void anOldJacksonAnnotationsFailsTheBuildOfTheClientAndIsNamed() throws Exception {
        List<URL> jars = new ArrayList<>();
        jars.add(Path.of("target/old/jackson-annotations.jar").toUri().toURL());
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
            if (!entry.contains("jackson-annotations")) {
                jars.add(Path.of(entry).toUri().toURL());
            }
        }
        try (URLClassLoader application =
                new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            Object builder = application
                    .loadClass(HakesClient.class.getName())
                    .getMethod("builder", String.class)
                    .invoke(null, "http://127.0.0.1:8080");
            assertThatThrownBy(() -> builder.getClass().getMethod("build").invoke(builder))
                    .cause()
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContainingAll("jackson-annotations 2.19.2", "old/jackson-annotations.jar");
        }
    }
}
