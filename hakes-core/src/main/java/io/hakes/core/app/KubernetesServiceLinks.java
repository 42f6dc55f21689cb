package io.hakes.core.app;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * Hides the variables that Kubernetes sets in a pod for each service of its namespace. For a service named {@code
 * hakes} one is {@code HAKES_PORT=tcp://10.0.0.1:8080}, which would be taken for the port to listen on.
 */
final class KubernetesServiceLinks {
    private static final Pattern NAME =
            Pattern.compile("HAKES(_\\w+)?_(SERVICE_HOST|SERVICE_PORT(_\\w+)?|PORT_\\d+_(TCP|UDP|SCTP)(_\\w+)?)");
    private static final Pattern PORT_NAME = Pattern.compile("HAKES(_\\w+)?_PORT");
    private static final Pattern PORT_VALUE = Pattern.compile("(tcp|udp|sctp)://.*");

    private KubernetesServiceLinks() {}

    static void hideFrom(ConfigurableEnvironment environment) {
        Map<String, Object> variables = new HashMap<>(environment.getSystemEnvironment());
        if (variables.entrySet().removeIf(each -> isLink(each.getKey(), String.valueOf(each.getValue())))) {
            String name = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
            environment.getPropertySources().replace(name, new SystemEnvironmentPropertySource(name, variables));
        }
    }

    private static boolean isLink(String name, String value) {
        return NAME.matcher(name).matches()
                || (PORT_NAME.matcher(name).matches()
                        && PORT_VALUE.matcher(value).matches());
    }
}
